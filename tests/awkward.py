"""Kinds of text that break Japanese parsers: (text, sentences or None, bunsetsu or None).

The outcomes are model-labelled.
"""

CASES = {
    "empty": ("", 0, None),
    "only white space": (" \n\u3000\n", 0, None),
    "ASCII spaces and CRLF": ("New York へ  行く。\r\n明日 帰る。\r\n", 2, None),
    "ideographic space after a list number": ("３\u3000卵を割って混ぜます。", 1, None),
    "characters that Sudachi expands": ("それは…どうかな。㍿山田です。", 2, None),
    "face mark with combining characters": ("了解( \u0304ー \u0304)です", 1, None),
    "joined emoji and half-width kana": ("家族👨\u200d👩\u200d👧でｹﾞｰﾑした❤️", 1, None),
    "decomposed kana, as macOS file names have": (
        "学生か\u3099こ\u3099飯を食へ\u3099た。",
        1,
        ["学生が", "ご飯を", "食べた。"],
    ),
    "control characters": ("本を\x00読む\x1b。", 1, None),
    "drawn-out ending": ("すごいね〜〜〜！！", 1, None),
    "two sentences in one quotation": (
        "店長は「今日は休みです。明日来てください」と言った。",
        1,
        None,
    ),
    "full stop before a closing quote; decimal point in parentheses": (
        "「もう帰る。」と姉は言った。駅は近い（約1.5km）。",
        2,
        None,
    ),
    "closing bracket with no opener": ("晴れた。」散歩した。", 2, None),
    "opening bracket never closed": ("「晴れた。" + "散歩した。" * 100, 101, None),
    "full-width comma and period, as in papers": (
        "本稿では，手法を提案する．精度は９１．５％だった．",
        2,
        None,
    ),
    "URL with dots and a question mark": (
        "詳細はhttps://example.com/a?b=1.5を見てください。",
        1,
        None,
    ),
    "heading and list with no full stops": (
        "お知らせ\n\n・会場は東京です\n・参加費は無料です",
        3,
        None,
    ),
    "parenthetical inside a sentence": (
        "夏目漱石（1867年 - 1916年）は日本の小説家である。",
        1,
        None,
    ),
    "adverb before an adnominal": ("やがてあの町を出た", 1, ["やがて", "あの", "町を", "出た"]),
    "compound particle, Kyoto convention": (
        "委員会によって決められる。",
        1,
        ["委員会に", "よって", "決められる。"],
    ),
    "words that look like KNP or CaboCha markup": (
        "C# と A+B と 2 * 3 を @home の EOS で試す",
        1,
        None,
    ),
    "words that look like HTML, XML or DOT": (
        '彼は"A<B"と<script>x</script>&amp;\\を書いた;;',
        1,
        None,
    ),
    "no Japanese at all": ("Hello, world", 1, None),
    "above Sudachi's input limit": ("雨が降った。" * 3000, 3000, None),
    "above that limit only once normalised": ("㍿" * 6000, None, None),
    "one character, no break anywhere": ("あ" * 20000, None, None),
    "chain deep enough to overflow recursion": ("友人の" * 2000 + "本", None, None),
    "one sentence of 450 bunsetsu": ("朝起きて顔を洗い、" * 150 + "家を出た。", 1, None),
    "variation selector in a name": (
        "葛\U000e0100城市に住む。",
        1,
        ["葛\U000e0100城市に", "住む。"],
    ),
    "a combining mark first": (" \u0304あ。\n\u3099い", None, None),
    "flags and keycaps": ("🇯🇵🇰🇷1\ufe0f\u20e3を見た", 1, None),
    "tabs and odd line ends": ("名前\t値\u2028次の\x85行\x1c末", None, None),
    "only marks": ("。。！？（）", None, None),
    "only an aside": ("（これは注記です）", 1, ["（これは", "注記です）"]),
    "backslashes and underscores": ("\\t と \\␣ と _ と \\ 終わり", 1, None),
    "deep brackets": ("（" * 3000 + "あ" + "）" * 3000, None, None),
    "grows elevenfold": ("ﷺ" * 5000, None, None),
}
