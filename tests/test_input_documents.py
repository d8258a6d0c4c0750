"""Pages, Word, PDF, mail, subtitles, Markdown and XML give their text, and nothing else."""

import base64
import quopri
import sys

import pytest
from saved import Reader, zipped


@pytest.fixture
def read(tmp_path):
    return Reader(tmp_path)


@pytest.mark.parametrize(
    ("page", "blocks"),
    [
        (
            "<title>題</title><style>p{}</style><h1>見出し</h1><p>本を<b>読む</b>。",
            ["見出し", "本を読む。"],
        ),
        ("<p>雨<script>if (a<b) x('<p>')</script><!-- 注 -->だ", ["雨だ"]),
        ("<ruby><rb>頷<rp>(<rt>うなず<rp>)</ruby>いた", ["頷いた"]),
        ("<ruby>東<rt>とう</rt>京<rt>きょう</ruby>へ", ["東京へ"]),
        ("<p>本を\n   読む New\nYork&amp;&#x96E8;", ["本を読む New York&雨"]),
        ("<ul><li>一<li hidden>二<li>三</ul>四<br>五", ["一", "三", "四", "五"]),
        ('<div style="display: none"><div>隠</div>す</div><td>一<td>二', ["一", "二"]),
        ('<td style="display:none"><font>x<td>雨だ。', ["雨だ。"]),
        ("<table><tr hidden><td><b>x<tr><td>雨だ。</table>", ["雨だ。"]),
        ("<p hidden><span>x<div>雨だ。", ["雨だ。"]),
        ('<head><title/><script src="a"/></head><p>雨だ。', ["雨だ。"]),
        ('<?xml version="1.0"?><html><span hidden=""/>雨だ。<br/>雪</html>', ["雨だ。", "雪"]),
        ('<p style="mso-display:none">雨だ。<video>再生できません</video>', ["雨だ。"]),
        ("<pre>一\n二</pre>", ["一", "二"]),
    ],
)
def test_html_gives_its_visible_text(read, page, blocks):
    assert [text for text, _ in read("a.HTML", page)] == blocks


@pytest.mark.parametrize(
    ("label", "encoding"), [("EUC-JP", "euc_jp"), ("Shift_JIS", "cp932"), ("Shift_JIS", "utf-8")]
)
def test_a_pages_charset_settles_doubt_unless_it_is_wrong(read, label, encoding):
    page = f'<!DOCTYPE html><meta charset="{label}"><p>担'
    assert read("page", page.encode(encoding)) == [("担", None)]


def test_a_pages_damage_is_reported_at_its_line(read):
    page = "<p>雨が降る日に本を読む。\n<p>雪".encode() + b"\xff"
    assert [text if meta is None else (text, meta[:11]) for text, meta in read("a.html", page)] == [
        "雨が降る日に本を読む。",
        (2, "undecodable"),
    ]


def test_word(read):
    def run(text, style=""):
        return f"<w:r>{style}<w:t>{text}</w:t></w:r>"

    box = f"<w:txbxContent><w:p>{run('枠')}</w:p></w:txbxContent>"
    ruby = f"<w:ruby><w:rt>{run('ほん')}</w:rt><w:rubyBase>{run('本')}</w:rubyBase></w:ruby>"
    body = (
        f"<w:p><w:pPr><w:tabs><w:tab/></w:tabs></w:pPr><w:r>{ruby}</w:r>{run('を')}"
        f"<w:del>{run('書く')}</w:del><w:ins>{run('読む')}</w:ins>"
        f"{run('隠', '<w:rPr><w:vanish/></w:rPr>')}{run('。')}<w:r><w:br/></w:r>{run('雨だ。')}</w:p>"
        f"<w:tbl><w:tr><w:tc><w:p>{run('表')}</w:p></w:tc></w:tr></w:tbl>"
        f"<w:p><mc:Choice>{box}</mc:Choice><mc:Fallback>{box}</mc:Fallback></w:p>"
    )
    part = '<w:document xmlns:w="w" xmlns:mc="mc">{}</w:document>'.format
    parts = {"word/document.xml": part(body), "word/footnotes.xml": part(f"<w:p>{run('注')}</w:p>")}
    assert read.texts("a.docx", zipped(parts)) == ["本を読む。", "雨だ。", "表", "枠", "注"]
    assert "damaged" in read("a.docx", zipped({"word/document.xml": "<w"}))[0][1]


@pytest.mark.parametrize(
    "runs",
    [
        "<r><rPr><rPrChange><rPr><vanish/></rPr></rPrChange></rPr><t>漢字</t></r>",
        r"<r><fldChar/><instrText>EQ \* jc2 \o\ad(\s\up 9(</instrText></r>"
        "<r><instrText>かんじ),漢字)</instrText><fldChar/></r>",
        "<r><fldChar/><instrText>REF a</instrText><fldChar/><t>漢字</t><fldChar/></r>",
    ],
)
def test_words_fields_and_former_styles_lose_no_text(read, runs):
    assert read.texts("a.docx", zipped({"word/document.xml": f"<p>{runs}</p>"})) == ["漢字"]


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("a.xml", '<item text="雨だ。"/>'),
        ("a.html", "<script>show()</script>"),
        ("a.docx", zipped({"word/document.xml": "<p><drawing/></p>"})),
    ],
)
def test_a_document_without_text_says_so(read, name, data):
    assert read(name, data) == []
    assert "no text was found" in read.warned[0]


def pdf(*pages, is_vertical=False):
    """The reader rebuilds the table of offsets that this leaves out."""
    pytest.importorskip("pdfminer")
    font = (
        "<</Type/Font/Subtype/Type0/BaseFont/HeiseiMin-W3/Encoding/UniJIS-UCS2-H/DescendantFonts"
        "[<</Type/Font/Subtype/CIDFontType0/BaseFont/HeiseiMin-W3"
        "/CIDSystemInfo<</Registry(Adobe)/Ordering(Japan1)/Supplement 2>>>>]>>"
    )
    font, step = (font.replace("2-H", "2-V"), "-15 0 Td") if is_vertical else (font, "T*")
    kids = " ".join(f"{3 + 2 * n} 0 R" for n in range(len(pages)))
    objects = ["<</Type/Catalog/Pages 2 0 R>>", f"<</Type/Pages/Kids[{kids}]/Count {len(pages)}>>"]
    for lines in pages:
        shown = "".join(f"<{line.encode('utf-16-be').hex()}> Tj {step} " for line in lines)
        content = f"BT /F 10 Tf 15 TL 300 700 Td {shown}ET"
        objects += [
            f"<</Type/Page/Parent 2 0 R/MediaBox[0 0 600 800]/Contents {len(objects) + 2} 0 R"
            f"/Resources<</Font<</F {font}>>>>>>",
            f"<</Length {len(content)}>>\nstream\n{content}\nendstream",
        ]
    body = "".join(f"{n} 0 obj\n{each}\nendobj\n" for n, each in enumerate(objects, 1))
    return f"%PDF-1.4\n{body}trailer\n<</Root 1 0 R>>\nstartxref\n0\n%%EOF".encode()


@pytest.mark.parametrize("is_vertical", [False, True])
def test_a_pdfs_lines_are_joined_across_its_pages(read, is_vertical):
    data = pdf(
        ["町の広報", "はじめに", "町の図書館は、来年の四月から開", "1"],
        ["町の広報", "館の時間を一時間だけ延ばす。", "2"],
        ["町の広報", "問い合わせ先", "詳しいことは窓口でお尋ねください。", "3"],
        is_vertical=is_vertical,
    )
    assert read.texts("a.pdf", data) == [
        "はじめに",
        "町の図書館は、来年の四月から開館の時間を一時間だけ延ばす。",
        "問い合わせ先",
        "詳しいことは窓口でお尋ねください。",
    ]


def test_a_pdf_without_text_says_so(read):
    assert "has no text" in read("a.pdf", pdf([]))[0][1]
    assert read.texts("a.pdf", pdf(["雨だ。"], [])) == ["雨だ。"]
    assert read.warned[0].endswith("may be scans: 2")
    assert "damaged" in read("a.pdf", b"%PDF-1.4\n")[0][1]


@pytest.mark.parametrize(
    ("data", "module", "extra"),
    [(b"%PDF-1.4", "pdfminer.converter", "pdf"), (b"PAR1\x15", "pyarrow", "parquet")],
)
def test_a_missing_extra_is_named(cli, tmp_path, monkeypatch, data, module, extra):
    (tmp_path / "a").write_bytes(data)
    monkeypatch.setitem(sys.modules, module, None)
    assert f".[{extra}]" in cli("parse", tmp_path / "a")[2]


def test_rtf_is_refused(read):
    assert "it is RTF" in read("a.doc", rb"{\rtf1\ansi \'89\'4a}")[0][1]


JIS = b"\x1b$B-!;qNA\x1b(B"  # ①資料
HEAD = b"From: a@example.com\nSubject: =?ISO-2022-JP?B?%s?=\n" % base64.b64encode(JIS)
META = {"from": "a@example.com", "subject": "①資料"}


def part(charset, transfer, body, kind=b"plain"):
    head = b"Content-Type: text/%s; charset=%s\nContent-Transfer-Encoding: %s\n\n"
    return head % (kind, charset, transfer) + body + b"\n"


def multipart(kind, *parts):
    body = b"".join(b"--%s\n%s" % (kind, each) for each in parts)
    return b"Content-Type: multipart/%s; boundary=%s\n\n%s--%s--\n" % (kind, kind, body, kind)


BASE64 = part(b"utf-8", b"base64", base64.b64encode("①資料".encode()))
PAGE = part(b"utf-8", b"8bit", "<p>①<b>資料".encode(), b"html")
BODIES = {
    "base64": BASE64,
    "quoted": part(b"Shift_JIS", b"quoted-printable", quopri.encodestring("①資料".encode("cp932"))),
    "jis": part(b"ISO-2022-JP", b"7bit", JIS),
    "mislabelled": part(b"hex", b"8bit", "①資料".encode()),
    "western": part(b"iso-8859-1", b"8bit", "①資料".encode()),
    "padded": BASE64.replace(b"base64", b"Base64 "),
    "flowed": part(b"utf-8; format=flowed; delsp=yes", b"8bit", "①資 \n料".encode()),
    "html": PAGE,
    "both": multipart(b"alternative", BASE64, PAGE),
}


@pytest.mark.parametrize("line_end", [b"\n", b"\r\n"])
@pytest.mark.parametrize("body", BODIES)
def test_mail_gives_its_body_and_headers(read, body, line_end):
    assert read("mail", (HEAD + BODIES[body]).replace(b"\n", line_end)) == [("①資料", META)]


@pytest.mark.parametrize(("text", "encoding"), [("雨が降る。", "cp932"), ("café crème", "latin-1")])
def test_a_western_label_holds_only_for_western_text(read, text, encoding):
    body = part(b"iso-8859-1", b"8bit", text.encode(encoding))
    assert read.texts("a.eml", HEAD + body) == [text]


def test_mail_with_a_byte_order_mark(read):
    assert read("a.txt", b"\xef\xbb\xbf" + HEAD + BASE64) == [("①資料", META)]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (part(b"utf-8", b"base64", b"6Zuo44Gg4"), "base64 is damaged"),
        (b"Content-Type: multipart/mixed; boundary=x\n\ntext\n", "lacks the boundary"),
    ],
)
def test_damaged_mail_is_reported(read, body, cause):
    assert cause in read("a.eml", HEAD + body)[0][1]


def test_an_attachment_is_named(read):
    attached = b"Content-Disposition: attachment; filename=a.txt\n\nx\n"
    assert read("a.eml", HEAD + multipart(b"mixed", BASE64, attached)) == [("①資料", META)]
    assert read.warned[0].endswith("not read: a.txt")


def test_an_mbox_goes_on_past_a_bad_message(read):
    bad = part(b"utf-8", b"8bit", bytes(range(128, 256)))
    start = b"From a@example.com Tue Jan  2 03:04:05 2024\n" + HEAD
    first, (line, _), last = read("inbox", b"\n".join(start + b for b in (BASE64, bad, PAGE)))
    assert (first, line, last) == (("①資料", META), 9, ("①資料", META))


def test_prose_that_begins_like_mail_is_prose(read):
    assert read.texts("a.txt", "From: 田中\nSubject: 雨\n") == ["From: 田中", "Subject: 雨"]


@pytest.mark.parametrize("name", ["a.srt", "a"])
def test_srt(read, name):
    data = "1\n00:00:01,000 --> 00:00:02,500\n{\\an8}<i>雨が</i>\n降る\n\n"
    data += "2\n00:00:03,000 --> 00:00:04,000\n42\n"
    assert read(name, data) == [
        ("雨が降る", {"start": "00:00:01,000", "end": "00:00:02,500"}),
        ("42", {"start": "00:00:03,000", "end": "00:00:04,000"}),
    ]


def test_vtt(read):
    data = (
        "WEBVTT\nKind: captions\n\nintro\n00:01.000 --> 00:02.000 align:start\n"
        "<v 田中><ruby>雨<rt>あめ</rt></ruby><00:01.500><c>だ</c>\n\nNOTE 注\n続き\n\n"
        "次\n00:03.000 --> 00:04.000\nA&amp;B\n"
    )
    assert read("a", data) == [
        ("雨だ", {"start": "00:01.000", "end": "00:02.000", "speaker": "田中"}),
        ("A&B", {"start": "00:03.000", "end": "00:04.000"}),
    ]


def test_a_mistyped_arrow_still_starts_a_cue(read):
    data = "1\n0:01 --> 0:02\nこんにちは\n元気？\n\n2\n0:03 -> 0:04\n雪だ\n"
    assert read.texts("a.srt", data) == ["こんにちは\n元気？", "雪だ"]


def test_subtitles_without_cues_are_refused(read):
    assert "before any cue" in read("a.srt", "雨だ。\n")[0][1]


MARKDOWN = """---
title: 題
---
見出し
===

- 実行する。
  ```sh
  # 注
  ```

~~~~
```
~~~~

<!-- 隠す
-->

| 名 | 雨だ。 |
|---|---|

***
[a]: https://example.com

    字下げした文だ。
"""


@pytest.mark.parametrize("name", ["a.md", "a"])
def test_markdown_gives_its_prose_at_its_offsets(read, name):
    assert read.texts(name, MARKDOWN) == [
        "見出し",
        "- 実行する。",
        "名",
        "雨だ。",
        "字下げした文だ。",
    ]
    assert all(
        MARKDOWN.startswith(r.text, r.offset)
        for r in read.records(name, MARKDOWN)
        if r.text.strip()
    )
    assert not read.warned


@pytest.mark.parametrize(
    ("name", "data", "texts"),
    [
        ("a.txt", "---\n日時: 四月\n---\n", ["---", "日時: 四月", "---"]),
        ("a.md", "---\n日時: 四月\n---\n雨だ。", ["雨だ。"]),
        ("a.md", "---\n注意: 雨\n\n本文です。\n\n---\n", ["注意: 雨", "本文です。"]),
        ("a.md", "住所\n\n    東京都千代田区\n", ["住所", "東京都千代田区"]),
        ("a.md", '例\n\n    # 挨拶する。\n    print("こんにちは")\n', ["例"]),
        ("a.md", "$$\nx = 1\n$$\n\n:::note info\n雨だ。\n:::\n", ["雨だ。"]),
    ],
)
def test_markdown_tells_prose_from_what_only_looks_like_it(read, name, data, texts):
    assert read.texts(name, data) == texts


def test_an_open_code_fence_is_reported(read):
    assert read.texts("a.md", "雨だ。\n```\n雪だ。\n") == ["雨だ。"]
    assert "a.md:2: the code fence is not closed" in read.warned[0]


@pytest.mark.parametrize(
    ("body", "texts"),
    [
        ("<a1><id>1</id><s>雨だ。</s><s>雪だ。</s></a1>", ["1", "雨だ。", "雪だ。"]),
        ("<s><name>太郎</name>が<place>駅</place>へ\n  行く。</s>", ["太郎が駅へ行く。"]),
        ("<s><Ruby>頷<Rt>うなず</Rt></Ruby>く&amp;&hellip;<!-- 注 --></s>", ["頷く&…"]),
        ("<s><![CDATA[<p>雨だ。</p><p>雪だ。</p>]]></s>", ["雨だ。", "雪だ。"]),
        ('<!DOCTYPE s [<!ENTITY e SYSTEM "a.xml">]><s>雨&e;だ。</s>', ["雨だ。"]),
    ],
)
def test_xml_gives_its_text(read, body, texts):
    data = f'<?xml version="1.0" encoding="Shift_JIS"?>\n{body}'.encode("cp932")
    assert read.texts("a.xml", data) == texts


def test_xml_gives_the_named_elements(read):
    data = "<r><id>1</id><s>雨だ。</s></r>"
    assert read.texts("a.xml", data, "s") == ["雨だ。"]
    assert 'the elements are "r", "id", "s"' in read("a.xml", data, "t")[0][1]
    assert "not valid XML" in read("a.xml", data[:-2])[-1][1]
