//! Cells as spreadsheets write them: percentages, money, lines quoted whole, and workbooks.

use blackbox_lab::Result;
use blackbox_lab::labs::Session;
use blackbox_lab::spec::{File, Files};
use serde_json::{Value, json};

fn open(lab: &str, bytes: impl AsRef<[u8]>, mut problem: Value) -> Result<Session> {
    problem["kind"] = "table".into();
    problem["file"] = "t".into();
    let mut files = Files::default();
    files.add("t", bytes.as_ref().into());
    Session::open_with(&json!({"lab": lab, "problem": problem}), files)
}

/// The rows that were read, without their header.
fn rows(session: &Session) -> Vec<String> {
    session.export("data.csv").unwrap().lines().skip(1).map(String::from).collect()
}

/// Opens a table whose last column has these cells, and leaves its roles to be guessed.
fn with_outputs(cells: &[&str]) -> Result<Session> {
    let lines: Vec<String> = cells.iter().enumerate().map(|(x, cell)| format!("{x},\"{cell}\"\n")).collect();
    open("gp", format!("x,y\n{}", lines.concat()), json!({}))
}

fn notes(session: &Session) -> String {
    session.report().unwrap()["notes"].to_string()
}

#[test]
fn percentages_and_money_are_numbers_in_their_own_units() {
    for (cells, expected) in [
        (&["60.7%", "-3 %", "(2%)", "0", "1e1%"][..], &[60.7, -3.0, -2.0, 0.0, 10.0][..]),
        (&["60,7\u{a0}%", "5%"], &[60.7, 5.0]),
        (
            &["$6,040.00", "-$5", "($5)", "$-7", "$ (8.50)", "$ -", "$.50"],
            &[6040.0, -5.0, -5.0, -7.0, -8.5, 0.0, 0.5],
        ),
        (&["$6,040", "$980"], &[6040.0, 980.0]),
        (&["6.040,00 €", "−5€", "1 200 €", "€ 3"], &[6040.0, -5.0, 1200.0, 3.0]),
        (&["USD 5", "6.5 USD", "-USD 2"], &[5.0, 6.5, -2.0]),
        (&["R$ 1.234,50", "R$ 2"], &[1234.5, 2.0]),
    ] {
        let session = with_outputs(cells).unwrap();
        let expected: Vec<String> = expected.iter().enumerate().map(|(x, y)| format!("{x},{y}")).collect();
        assert_eq!(rows(&session), expected);
        assert!(!notes(&session).contains("In column"), "{cells:?}");
    }
}

#[test]
fn a_column_that_mixes_units_is_never_read_in_silence() {
    for (last, words) in [
        ("$5", "is in $, but line 2 is in %"),
        ("0.607", "a fraction or a percentage"),
        ("(-5%)", "is not a number"),
        ("5%%", "is not a number"),
        ("USD5", "is not a number"),
    ] {
        let error = with_outputs(&["60%", "70%", last]).err().unwrap();
        assert!(error.line == Some(4) && error.message.contains(words), "{error}");
    }
    assert!(with_outputs(&["$1", "2 €"]).is_err());
    assert!(notes(&with_outputs(&["60%", "41"]).unwrap()).contains("taken to be in %, as 41 on line 3"));
    assert!(notes(&with_outputs(&["6.040 €", "980 €"]).unwrap()).contains("6.040 € was read as 6.04"));
}

#[test]
fn a_percentage_may_be_the_name_of_a_column_or_of_a_state() {
    let quantiles = open("gp", "x,5%,95%\n1,2,3\n2,4,7\n3,5,9\n", json!({})).unwrap();
    assert!(quantiles.export("data.csv").unwrap().contains("95%\n1,"));
    let session = open("dbn", "t;valve\n0;50%\n1;$5\n2;1,234 €\n3;50%\n", json!({})).unwrap();
    assert_eq!(session.report().unwrap()["variables"][0]["states"], json!(["$5", "1,234 €", "50%"]));
    assert!(!notes(&session).contains("mostly numbers"));
}

#[test]
fn lines_that_are_quoted_whole_are_split() {
    for text in [
        "\"dose,\"\"response\"\"\"\n\"0,\"\"1.5\"\"\"\n\"1,\"\"6\"\"\"\n",
        "\"dose;mean response\",,\n\"0;1,5\",,\n\"1;6\",,\n",
        "dose,response\n\"0,\"\"1.5\"\"\"\n\"1,\"\"6\"\"\"\n",
    ] {
        let session = open("gp", text, json!({})).unwrap();
        assert_eq!(rows(&session), ["0,1.5", "1,6"], "{text}");
        assert!(notes(&session).contains("split into columns"));
    }
    let error = open("gp", "\"x,y\"\n\n\"1,2.5\"\n\"2,3\"\n\"3,oops\"\n", json!({})).err().unwrap();
    assert_eq!(error.line, Some(5));
}

#[test]
fn a_file_with_one_quoted_column_keeps_it() {
    use blackbox_lab::formats::table::{Cells, Table};
    for text in [
        "\"mass\"\n\"1,5\"\n\"2,5\"\n",
        "\"yield, %\"\n\"1,5\"\n\"2,5\"\n",
        "\"1,234.5\"\n\"2,345.5\"\n",
        "\"town, state\"\n\"Salem, Oregon\"\n\"Dover, Delaware\"\n",
        "\"sample name\"\n\"batch 1\"\n\"batch 2\"\n",
    ] {
        let file = File::new("t", text.into());
        let cells = Cells::read(&file, None, None, &[]).unwrap();
        assert_eq!(Table::new(&file, &cells, None, &[]).unwrap().names.len(), 1, "{text}");
    }
}

#[cfg(feature = "xlsx")]
#[test]
fn ods_and_xls_workbooks_give_their_values_and_refuse_damage() {
    for book in [&include_bytes!("../fixtures/runs.ods")[..], include_bytes!("../fixtures/runs.xls")] {
        let results = open("gp", book, json!({"inputs": "Dose", "outputs": "Yield"})).unwrap();
        assert_eq!(rows(&results), ["1,0.607", "2,0.125", "4,-0.5"]);
        let traces =
            open("dbn", book, json!({"time": "clock", "states": "lamp", "time_unit": "hours"})).unwrap();
        assert_eq!(rows(&traces), ["1,8,on", "1,8.5,off", "1,10,on"]);
        let error = open("gp", &book[..book.len() / 2], json!({})).err().unwrap();
        assert!(error.message.starts_with("t: it cannot be read as"), "{error}");
    }
    let error = open("gp", include_bytes!("../fixtures/vast.ods"), json!({})).err().unwrap();
    assert_eq!(error.code, blackbox_lab::Code::TooLarge);
}
