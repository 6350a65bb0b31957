//! The syntax, with expected values from ISO 10303-21.

use fileio::ErrorKind;
use part21::{Exchange, Options, ValueKind};

fn file(data: impl AsRef<[u8]>) -> Vec<u8> {
    [b"ISO-10303-21;\nHEADER;\nENDSEC;\nDATA;\n", data.as_ref(), b"\nENDSEC;\nEND-ISO-10303-21;\n"].concat()
}

/// The kind of an instance is whether it is a `THING`.
fn parse<'a>(text: &'a [u8], options: &Options) -> fileio::Result<Exchange<'a, bool>> {
    Exchange::parse(text, options, |keyword| keyword == "THING")
}

/// What the string `raw` means, and the warnings.
fn string(raw: &[u8], encoding: Option<&str>) -> (String, Vec<String>) {
    let text = file([b"#1=THING('", raw, b"');"].concat());
    let mut options = Options::default();
    options.encoding = encoding.map(|name| name.parse().unwrap());
    let exchange = parse(&text, &options).unwrap();
    let meaning = exchange.instance(1).unwrap().attributes().text().unwrap().into_owned();
    (meaning, exchange.warnings())
}

#[test]
fn escapes_are_replaced() {
    for (raw, meaning) in [
        (r"Don''t", "Don't"),
        (r"a\\b", r"a\b"),
        (r"\S\Drger", "Ärger"),
        (r"a\S\'", "a§"),
        (r"\PE\\S\*\S\U\S\b", "Њет"),
        (r"see \X\A7 4.1", "see § 4.1"),
        (r"\X2\03B103B2\X0\", "αβ"),
        (r"\X2\D83DDE00\X0\", "😀"),
        (r"\X4\0001F600\X0\", "😀"),
        (r"C:\new\X2", r"C:\new\X2"),
        ("bro\r\nken", "broken"),
        ("支架; /* #2= */", "支架; /* #2= */"),
    ] {
        assert_eq!(string(raw.as_bytes(), None), (meaning.into(), Vec::new()), "{raw}");
    }
}

#[test]
fn a_code_page_is_guessed_with_a_warning_unless_it_is_named() {
    let (name, warnings) = string(b"Geh\xe4use", None);
    assert_eq!(name, "Gehäuse");
    assert!(warnings[0].contains("windows-1252") && warnings[0].contains("--text-encoding"), "{warnings:?}");
    assert_eq!(string(b"\xd7\xb0\xc5\xe4\xcc\xe5", Some("cp936")), ("装配体".into(), Vec::new()));
    assert!(string(b"Geh\xe4use", Some("utf-8")).1[0].contains("U+FFFD"));
    assert!("utf-16le".parse::<part21::Encoding>().is_err());
}

#[test]
fn each_kind_of_value_is_read_across_comments_and_sections() {
    let text = file(
        "#1 = thing /* ; */ ( #900000000000, -1.5E+2, LENGTH_MEASURE(2.), 3, .f., $, (1,2), ((), ')'), 'end' );
         ENDSEC; DATA('second', ('schema'));
         #900000000000 = (FIRST(1.) THING('part'));",
    );
    let exchange = parse(&text, &Options::default()).unwrap();
    assert!(exchange.instances().map(|instance| instance.kind()).eq([true, true]));
    let mut values = exchange.instance(1).unwrap().attributes();
    let complex = values.instance().unwrap();
    assert_eq!(complex.keyword(), "FIRST THING");
    assert_eq!(complex.part("THING").unwrap().text().unwrap(), "part");
    assert_eq!([values.real().unwrap(), values.real().unwrap()], [-150.0, 2.0]);
    assert_eq!((values.count().unwrap(), values.flag().unwrap()), (3, false));
    assert_eq!(values.optional(|value| value.real()).unwrap(), None);
    assert_eq!(values.list(|value| value.count()).unwrap(), [1, 2]);
    values.skip().unwrap();
    assert_eq!(values.text().unwrap(), "end");
    assert_eq!(values.peek(), ValueKind::Nothing);
}

#[test]
fn what_looks_like_instances_in_a_long_string_or_comment_is_none() {
    // Each is longer than the chunks that are scanned in parallel.
    let decoys = ";\n#7=THING(1.);\n".repeat(80_000);
    let text = file(format!("#1=THING('{decoys}');\n/*{decoys}*/\n#2=THING(2.);"));
    let exchange = parse(&text, &Options::default()).unwrap();
    assert!(exchange.instances().map(|instance| instance.id()).eq([1, 2]));
}

#[test]
fn a_file_that_is_cut_anywhere_is_refused() {
    let text = file("#1=THING('a', (1., 2.)); /* note */\n#2=(A()B(#1));");
    let last_word = text.len() - "END-ISO-10303-21;\n".len();
    for length in 0..last_word - "ENDSEC;\n".len() {
        let error = parse(&text[..length], &Options::default()).unwrap_err();
        assert!(error.to_string().contains("line "), "{length}: {error}");
    }
}

#[test]
fn a_fault_has_its_line_instance_and_cause() {
    let text = file("#1=THING(#5);\n#2=THING(1.E999);\n#2=THING(1.);");
    let exchange = parse(&text, &Options::default()).unwrap();
    let message = |fault| exchange.locate(&fault).to_string();
    let missing = message(exchange.instance(1).unwrap().attributes().instance().unwrap_err());
    assert!(missing.contains("line 5, #1") && missing.contains("#5, which the file lacks"), "{missing}");
    let too_large = message(exchange.instance(2).unwrap().attributes().real().unwrap_err());
    assert!(too_large.contains("line 6, #2") && too_large.contains("a finite number"), "{too_large}");
    assert!(exchange.warnings()[0].starts_with("#2 is defined again"));
}

#[test]
fn limits_and_cancellation_hold() {
    let text = file("#1=A();#2=A();#3=A();");
    let mut options = Options::default();
    options.limits.objects = 2;
    assert_eq!(parse(&text, &options).unwrap_err().kind(), ErrorKind::LimitExceeded);
    let options = Options::default();
    options.monitor.cancel();
    assert_eq!(parse(&text, &options).unwrap_err().kind(), ErrorKind::Cancelled);
}

#[test]
fn a_missing_semicolon_and_a_second_file_get_a_warning() {
    let text = [file("#1=THING('=')\n#2=THING(#1)\n#3=THING();"), file("")].concat();
    let exchange = parse(&text, &Options::default()).unwrap();
    assert!(exchange.instances().map(|instance| instance.id()).eq([1, 2, 3]));
    assert_eq!(
        exchange.warnings(),
        ["a semicolon is missing before line 6", "another STEP file follows after line 9, and was not read"]
    );
}

fn written(write: impl FnOnce(&mut part21::write::Writer)) -> fileio::Result<String> {
    let mut bytes = Vec::new();
    let mut writer = part21::write::Writer::new(&mut bytes, "ANY", "", &Default::default());
    write(&mut writer);
    writer.finish().map(|()| String::from_utf8(bytes).unwrap())
}

#[test]
fn values_are_written_as_the_standard_spells_them() {
    use part21::write::{Derived, Typed, Word};
    let text = written(|out| {
        let first = out.add("A", ([1.0, -0.0, 1e-7, 2.5e300, 0.1 + 0.2], 7, None::<f64>, Derived, true));
        out.add_complex(&[("B", &()), ("C", &(first, Typed("T", Word("W")), "it's \\ ä支🦀\n"))]);
    });
    let expected = [
        "#1=A((1.,-0.,1.E-7,2.5E+300,0.30000000000000004),7,$,*,.T.);",
        r"#2=(B()C(#1,T(.W.),'it''s \\ \X2\00E4652F\X0\\X4\0001F980\X0\\X2\000A\X0\'));",
    ];
    assert_eq!(Vec::from_iter(text.unwrap().lines().filter(|line| line.starts_with('#'))), expected);
    assert!(written(|out| _ = out.add("A", [f64::NAN])).is_err());
}
