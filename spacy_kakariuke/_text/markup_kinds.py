"""The table of markup. Kinds are looked for in this order, and a later one sees no earlier one's text.

A pattern's named groups are the markup, and each name is a `Role`. Every repetition is bounded, so
that no text takes quadratic time. White space in a pattern means nothing, except in brackets.
"""

import re

from .characters import ADDRESS, AOZORA, MARKDOWN, PICTURES, PLAYFUL, ROUND, STOPS
from .patterns import lazy

MARKUP_CHARACTERS = AOZORA | MARKDOWN | ADDRESS | PLAYFUL | ROUND
# In the text that later kinds search, these stand for what earlier ones found.
FOUND_MARK, FOUND_NOUN = "\x00", "\ufffc"


class Kind:
    """A text can have it only if it has one of the `characters`, which are bits of `kinds_in`."""

    def __init__(self, name: str, characters: int, source: str) -> None:
        self.name, self.characters = name, characters
        self.pattern = lazy(source, re.MULTILINE | re.VERBOSE)


_KANJI, _HIRAGANA, _KATAKANA = "一-鿿㐀-䶿\U00020000-\U0003ffff々〆〇ヶ", "ぁ-ゖ", "ァ-ヺー"
_PARTICLES = "はがをにのとでもへや"
_EMOJI = rf"{PICTURES}\ufe0f\u200d\U000e0020-\U000e007f"
_LINE_END = rf"(?= [ \t　{FOUND_MARK}]{{0,20}} (?:\r|$) )"
_URL = r"""
    (?: (?:https?|ftp|file):// | www\.(?=\w) ) [!#-'*-;=?-Z_a-z~]{0,2000} [A-Za-z0-9_/=#]
"""
_FILE_NAME = r"[A-Za-z0-9_.@~+-]{1,255}"
_LATEX_ARGUMENTS = (
    r"(?: \[[^\[\]\n]{0,100}\] ){0,2} \{ (?: [^{}\n] | \{[^{}\n]{0,300}\} ){0,1000} \}"
)
_LATEX_REFERENCE = rf"\\ (?: [A-Za-z]{{0,5}}ref | [a-z]{{0,5}}cite[a-z]{{0,6}} ) {_LATEX_ARGUMENTS}"

KINDS = (
    Kind(
        "a note of Aozora Bunko: ［＃「本当」は太字］",
        AOZORA,
        r"(?P<closing> ［＃ (?: [^［］\n] | ［[^［］\n]{0,200}］ ){1,200} ］ )",
    ),
    Kind(
        "ruby after a bar: ｜石灯籠《いしどうろう》",
        AOZORA,
        r"(?P<opening>[｜|]) [^｜|《》\n]{1,40} (?P<closing> 《[^《》\n]{1,60}》 )",
    ),
    Kind(
        "ruby: 縁側《えんがわ》",
        AOZORA,
        rf"""
        (?<=[{_KANJI}{FOUND_MARK}A-Za-z])   # any other 《…》 is a title
        (?P<closing> 《[{_HIRAGANA}{_KATAKANA}ゝゞヽヾ・／＼″]{{1,30}}》 )
        """,
    ),
    Kind(
        "code that is a Japanese noun: `設定`",
        MARKDOWN,
        rf"(?<![`!-~]) (?P<opening>`) [{_KANJI}{_KATAKANA}]{{1,40}} (?P<closing>`) (?![!-~])",
    ),
    Kind(
        "code: `main.py`",
        MARKDOWN,
        rf"""
        (?<!`) (?P<opening>`{{1,3}})
        (?! [`)）] | [;；*＊][)）] )          # not the eye of (´・ω・`)
        (?P<noun> [^`\nω´∀Д{FOUND_MARK}]{{1,500}} ) (?P<closing>(?P=opening))
        """,
    ),
    Kind(
        "a wiki's note, comment or picture: <ref>町史</ref>, {{要出典}}",
        MARKDOWN,
        r"""
        (?P<closing>
            <ref (?:[ ][^<>\n]{0,200})? /> | <ref (?:[ ][^<>\n]{0,200})? > [^\n]{0,2000}? </ref>
          | <!-- [^\n]{0,2000}? -->
          | \{\{ (?i: 要[出検][典証] | sfnp? | efn2? | refnest | r | rp | harvnb )
            (?: \| (?: [^{}\n] | \{\{[^{}\n]{0,300}\}\} ){0,1000} )? \}\}
          | \[\[ (?i: file | image | category | ファイル | 画像 | カテゴリ ) :
            (?: [^\[\]\n] | \[\[[^\[\]\n]{0,200}\]\] ){1,500} \]\]
        )
        """,
    ),
    Kind(
        "a line break in a wiki or in a cell of Markdown: <br>",
        MARKDOWN,
        rf"(?<=[^\x00-~]) (?P<trailing> <br[ ]?/?> ) (?! タグ | 要素 | [{_PARTICLES}][^ぁ-ゖ] )",
    ),
    Kind(
        "a wiki's link: [[蒸気機関車|機関車]]",
        MARKDOWN,
        r"""
        (?P<opening> \[\[ (?: [^\[\]|\n]{1,200} \| )? ) (?! [-\d,. ]{1,200} \] )   # not a matrix
        [^\[\]|\n]{1,200} (?P<closing> \]\] )
        """,
    ),
    Kind(
        "a wiki's template around its text: {{lang|en|Tokyo}}",
        MARKDOWN,
        r"""
        (?P<opening> \{\{ (?i: lang\|[a-z-]{2,12} | lang-[a-z]{2,3} | nowrap | small ) \| )
        [^{}|\n]{1,200} (?P<closing> \}\} )
        """,
    ),
    Kind(
        "a wiki's link to another language: {{仮リンク|機関車|en|Locomotive}}",
        MARKDOWN,
        r"""
        (?P<opening> \{\{ (?: 仮リンク | ill2? | 読み仮名 | ruby | ルビ ) \| ) [^{}|\n]{1,200}
        (?P<closing> \| [^{}\n]{0,300} \}\} )
        """,
    ),
    Kind(
        "a wiki's link to another site: [https://example.com 公式サイト]",
        MARKDOWN,
        r"(?P<opening> \[https?://[!-Z^-~]{1,2000}[ ] ) [^\[\]\n]{1,200} (?P<closing> \] ) (?!\()",
    ),
    Kind(
        "a wiki's emphasis, between two, three or five apostrophes",
        MARKDOWN,
        r"(?<!['A-Za-z]) (?P<opening> '{5} | '{2,3} ) [^'\n]{1,300} (?P<closing>(?P=opening)) (?!')",
    ),
    Kind(
        "LaTeX's citation or reference after a word: 手法\\cite{a}, 図\\ref{b}",
        ADDRESS,
        rf"""
        (?P<closing>
            (?: (?<=[{_KANJI}{_KATAKANA}A-Za-z0-9)）」』}}]) (?<!第) [~ ]? {_LATEX_REFERENCE}
                (?! [章節] )
              | [~ ]? \\[a-z]{{0,5}}cite[a-z]{{0,6}} {_LATEX_ARGUMENTS}
                (?! [ ]? [{_PARTICLES}ら] )   # or it is a noun
              | \\ (?: footnote | label | index ) {_LATEX_ARGUMENTS}
            )
        )
        """,
    ),
    Kind(
        "LaTeX's citation, reference or address as a noun: \\citet{a}は",
        ADDRESS,
        rf"(?P<noun> {_LATEX_REFERENCE} | \\url {_LATEX_ARGUMENTS} )",
    ),
    Kind(
        "LaTeX's emphasis or heading: \\textbf{大切}",
        ADDRESS,
        r"""
        (?P<opening>
            \\ (?: text[a-z]{2} | emph | underline | (?:sub){0,2}section\*? | chapter | caption ) \{
          | \{ \\ (?:bf|it|em|tt|gt) [ ]
        ) [^{}\n]{1,500} (?P<closing> \} )
        """,
    ),
    Kind(
        "LaTeX's item", ADDRESS, r"^ [ \t]{0,16} (?P<opening> \\ (?:item|noindent) ) (?![A-Za-z])"
    ),
    Kind(
        "a formula: $x_i$",
        MARKDOWN,
        r"(?<![$A-Za-z0-9]) (?P<noun> \$ (?![ {(]) [ -\#%-~]{1,300} (?<![ ]) \$ ) (?![$\d])",
    ),
    Kind(
        "a link: [説明](https://example.com)",
        MARKDOWN,
        r"""
        (?P<opening> !?\[ ) [^\[\]\n]{1,300}
        (?P<closing> \]\( [!-'*-~]{1,2000} (?: [ ]"[^"\n]{0,200}" )? \) )
        """,
    ),
    Kind(
        "a footnote's number: [3], [注10], [^1]",
        MARKDOWN,
        rf"""
        (?<=[{_KANJI}{_HIRAGANA}{_KATAKANA}。、」』）\]])
        (?P<closing> \[ (?: (?:注釈?|\^)?[ ]?\d{{1,3}} | 要出典 ) \] )
        """,
    ),
    Kind(
        "a name that is blanked out: ●●公園",
        PLAYFUL,
        rf"(?<![●○◯△▲■□×]) (?P<noun> [●○◯△▲■□×]{{2,4}} ) (?=[{_KANJI}{_HIRAGANA}{_KATAKANA}])",
    ),
    Kind(
        "hashtags at the end of a line",
        PLAYFUL,
        rf"""
        (?<=[^\s{_PARTICLES}、，A-Za-z&#＃/]) [ 　]?   # after a particle, it is a noun
        (?P<trailing> [#＃][^\W\d]\w{{0,80}} (?: [ 　]{{0,3}} [#＃]\w{{1,80}} ){{0,30}} )
        (?= (?:[ 　]{_URL})? {_LINE_END} )
        """,
    ),
    Kind(
        "a URL after the last word",
        ADDRESS,
        rf"(?<=[たすだるいうねよん！!{PICTURES}{FOUND_MARK}]) [ 　] (?P<trailing>{_URL}) {_LINE_END}",
    ),
    Kind("a URL", ADDRESS, rf"(?<![A-Za-z]) (?P<noun>{_URL})"),
    Kind(
        "an e-mail address",
        ADDRESS,
        r"""
        (?<![A-Za-z0-9_.+-])
        (?P<noun> [A-Za-z0-9_.+-]{1,64} @ [A-Za-z0-9-]{1,63} (?:\.[A-Za-z0-9-]{1,63}){1,8} )
        """,
    ),
    Kind(
        "a path",
        ADDRESS,
        rf"""
        (?<![!-'*-9<-Z\\^-z~])
        (?P<noun>
            (?: (?:~|\.\.?)? (?=/\.?[A-Za-z_]) (?:/{_FILE_NAME}){{1,40}} /?   # /etc/hosts
              | [A-Z]: (?:\\{_FILE_NAME}){{1,40}} \\?                        # C:\Users
              | {_FILE_NAME} (?:/{_FILE_NAME}){{1,8}} \.[A-Za-z][A-Za-z0-9]{{0,7}}   # src/a.py
            ) (?<=[A-Za-z0-9_/\\])
        )
        """,
    ),
    Kind(
        "a face mark, or (笑)",
        ROUND | PLAYFUL,
        r"""
        (?P<trailing>
            (?: [＼\\ヽヾ٩Σ∑φψщლ⊂] | (?<![A-Za-zａ-ｚ\d]) [mｍdｄvｖoｏpｐ] )? [(（]    # a hand
            (?= [^()（）\n]{0,12} [\^＾´｀`ω∀Дд▽∇≧≦_＿;；ﾟ゜°><＞＜◕•] )     # an eye or a mouth
            (?: [^\w()（）\n] | [_oOTvｏＴωДд∀εﾟﾉノ艸皿口人ー๑งㅂㅅᴗᵕᗜಠ] ){2,14}
            [)）] (?: [^\s\d()（）「」『』。、!?！？ぁ-ゖァ-ヺ一-鿿\x00\ufffc]{1,6} (?=[ 　]*\r?$)
                   | ノシ?(?![ァ-ヺー]) | [mｍvｖVbｂoｏqｑ](?![A-Za-zａ-ｚ\d])
                   | ﾉｼ? | [/／۶وゞゝσφψщლง⊃彡丿] | 9(?!\S) | っ(?![てたぽ]) )?
          | [(（] (?: [笑泣汗涙怒爆苦照喜驚]{1,2} | 苦笑い ) [)）]
          | (?<![!-~]) (?: [\^＾]_?[\^＾][;；vｖbゞ/]? | orz ) (?![A-Za-z])
        )
        """,
    ),
    Kind(
        "strong emphasis: **大切**",
        MARKDOWN,
        r"""
        (?<![*_~A-Za-z0-9]) (?P<opening> \*\*\*? | __ | ~~ ) (?![\s*_~])
        [^\n]{1,500}? (?<![\s*_~]) (?P<closing>(?P=opening)) (?![*_~])
        """,
    ),
    Kind(
        "emphasis: *大切*",
        MARKDOWN,
        r"""
        (?<![*_A-Za-z0-9]) (?P<opening>[*_]) (?![\s*_\d])
        [^*_\n]{1,100} (?<!\s) (?P<closing>(?P=opening)) (?![*_A-Za-z0-9])
        """,
    ),
    Kind(
        "the mark of a heading, an item or a block quotation",
        MARKDOWN,
        r"^ [ \t]{0,16} (?P<opening> \#{1,6} | [-*+](?:[ ]\[[ x]\])? | >(?:[ ]?>){0,5} ) (?=[ ]{1,8}\S)",
    ),
    Kind(
        "emoji",
        PLAYFUL,
        rf"""
        (?<![{_EMOJI}])
        # One that stands for a noun has a particle after it: 私の🐈は, かわいい🐈が.
        (?: (?<=[^{_PARTICLES}、\n]) | (?! [{_EMOJI}]{{1,40}} [{_PARTICLES}だ] ) )
        # A star or the like may be part of a name.
        (?: (?<![{_KANJI}{_KATAKANA}A-Za-z0-9]) | (?! [\u2600-\u2667]{{1,40}} \w ) )
        (?P<trailing> [{PICTURES}] [{_EMOJI}]{{0,200}} )
        (?! [{_EMOJI}] | [がを](?!んば) | \d{{1,2}}[つ個点] )
        """,
    ),
    Kind(
        "laughter after a space",
        PLAYFUL,
        rf"(?<=[{_HIRAGANA}ー{STOPS}]) (?<![{_PARTICLES}]) [ 　] (?P<trailing>[wｗ笑]{{1,200}}) {_LINE_END}",
    ),
    Kind(
        "laughter: w, www, 笑",
        PLAYFUL,
        rf"""
        (?<=[{_KANJI}{_HIRAGANA}{_KATAKANA}{STOPS}…〜～」{FOUND_MARK}]) (?<!\.)
        (?P<trailing>
            [wｗ]{{2,200}} (?! [A-Za-zａ-ｚ\d] | \.\w )
          | [wｗ] (?= [!?] )
          | [wｗ] (?! [!-~ａ-ｚ\d] | [ ][!-~] | [ ]?[{_PARTICLES}](?!も) )   # not a variable: 重みwを
          | (?<![爆微苦談失嘲冷哄大一]) 笑{{1,20}} (?= [\s{STOPS}」』wｗ{FOUND_MARK}] | $ )
          | (?<= [でま]す | した | す[ねよ] ) 笑 (?! [わいうえおっみむん顔声止点話劇福] )
        )
        """,
    ),
)
