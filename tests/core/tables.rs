//! Tables of results and of traces, as people save them.

use crate::{assert_near, numbers, public, run, run_with};
use blackbox_lab::labs::Session;
use blackbox_lab::spec::Files;
use blackbox_lab::{Code, Error};
use serde_json::{Value, json};

const CLEAN: &str = "dose,température,yield\n1.5,20,1234.5\n2,-25,0.25\n2,-25,0.75\n4,31,800\n";
const LAMPS: &str = "run,t,lamp\na,0,on\na,60,off\na,240,off\nb,0,on\nb,180,off\nb,240,on\n";

fn spec(lab: &str, mut problem: Value) -> Value {
    (problem["kind"], problem["file"]) = ("table".into(), "t.csv".into());
    json!({"lab": lab, "problem": problem})
}

fn read(lab: &str, text: impl AsRef<[u8]>, problem: Value) -> Result<Value, Error> {
    run_with(spec(lab, problem), &[("t.csv", text.as_ref())])
}

fn open(spec: &Value, text: impl AsRef<[u8]>) -> Session {
    let mut files = Files::default();
    files.add("t.csv", text.as_ref().into());
    Session::open_with(spec, files).unwrap()
}

/// The runs that were read, as our own CSV without its mark.
fn data(lab: &str, text: impl AsRef<[u8]>, problem: Value) -> String {
    open(&spec(lab, problem), text).export("data.csv").unwrap().replace('\u{feff}', "")
}

fn notes(report: &Value) -> String {
    report["notes"].to_string()
}

#[test]
fn every_way_of_saving_results_gives_the_clean_runs() {
    let each_line = |change: &dyn Fn(usize, &str) -> String| {
        CLEAN.lines().enumerate().map(|(index, line)| change(index, line) + "\n").collect()
    };
    let german = CLEAN.replace(',', ";").replace('.', ",");
    let variants: [String; 17] = [
        CLEAN.replace(',', "\t").replace('\n', "\r\n"),
        CLEAN.replace(',', "   "),
        german.replace("1234,5", "1.234,5"),
        format!("sep=;\n{}", german.replace("1234", "1\u{a0}234")),
        CLEAN.replace("1234.5", "\"1,234.5\"").replace('-', "−"),
        each_line(&|_, line| format!("\"{}\"", line.replace(',', "\",\"").replace('.', ","))),
        each_line(&|_, line| format!("\"{}\"", line.replace(',', "\", \""))),
        CLEAN.replace("dose,température", " Dose , TEMPÉRATURE "),
        CLEAN.replace('\n', ",\n \n,,,\n"),
        each_line(&|index, line| if index == 0 { format!(",{line}") } else { format!("{index},{line}") }),
        each_line(&|index, line| {
            format!("{line},{}", if index == 0 { "when,empty,remark" } else { "2024-03-01,,\"a; b,\nc\"" })
        }),
        format!("\"Results (6.1)\"\n\"a\",\"b\",\"c\"\n\"0\",\"149\",\"0\"\n{CLEAN}"),
        format!("Trial of March,,\n,,\nInputs,,Outputs\n{CLEAN}"),
        CLEAN.replace("yield\n", "yield\nmg,°C,g\n"),
        format!("```csv\n{CLEAN}```\n"),
        CLEAN.replace("\n4,", "\ndose,température,yield\n4,"),
        format!("{CLEAN}5,NA,3\n5,3,\n5,3,Inf"),
    ];
    for text in variants {
        assert_eq!(
            data("gp", &text, json!({"inputs": ["dose", "température"], "outputs": ["yield"]})),
            CLEAN,
            "{text}"
        );
        assert_eq!(data("gp", &text, json!({})).to_lowercase(), CLEAN, "guessing {text}");
    }
}

#[test]
fn what_is_skipped_or_assumed_is_in_the_notes() {
    let said = notes(&read("gp", "Title\n\nx,y\n1,2\n2,\n3,nan\n4,5\n", json!({})).unwrap());
    assert!(
        ["Skipped 2 rows with a missing value, from line 5", "header on line 3", "guessed"]
            .iter()
            .all(|words| said.contains(words)),
        "{said}"
    );
    assert!(
        notes(&read("gp", "x;y\n1,5;1.234\n2;3\n", json!({})).unwrap()).contains("1.234 was read as 1234")
    );
}

#[test]
fn an_ambiguous_number_or_date_asks_for_its_setting() {
    let text = "x\ty\n1\t1,234\n2\t5,000\n";
    let error = read("gp", text, json!({})).unwrap_err();
    assert_eq!(
        (error.code, error.line, error.field.as_deref()),
        (Code::BadFile, Some(2), Some("problem.decimal"))
    );
    assert_eq!(data("gp", text, json!({"decimal": "point"})), "x,y\n1,1234\n2,5000\n");
    assert_eq!(data("gp", text, json!({"decimal": "comma"})), "x,y\n1,1.234\n2,5\n");
    let text = "date,lamp\n01/02/2024,on\n01/03/2024,off\n";
    assert_eq!(read("dbn", text, json!({})).unwrap_err().field.as_deref(), Some("problem.dates"));
    assert_eq!(data("dbn", text, json!({"dates": "day-first"})), "run,time,lamp\n1,0,on\n1,29,off\n");
    assert_eq!(data("dbn", text, json!({"dates": "month-first"})), "run,time,lamp\n1,0,on\n1,1,off\n");
}

#[test]
fn a_fault_is_named_with_its_line() {
    let sites: String = (0..3001).map(|site| format!("{site},1\n")).collect();
    for (rows, code, line, words) in [
        ("1,2\n\n\n2,about 3\n", Code::BadFile, 5, "t.csv line 5, column \"y\": \"about 3\" is not a number"),
        ("1,2\n2,3,5\n", Code::BadFile, 3, "3 cells"),
        ("1,2.5\n2,\"3,5\"\n", Code::BadFile, 3, "decimal mark"),
        ("1,2\n2,\"3\n4,5\n", Code::BadFile, 3, "never closed"),
        ("1,1e99\n", Code::BadFile, 2, "limit"),
        ("", Code::BadFile, 1, "no rows"),
        (&sites, Code::TooLarge, 3002, "3000 distinct sites"),
    ] {
        let error = read("gp", format!("x,y\n{rows}"), json!({"inputs": "x", "outputs": "y"})).unwrap_err();
        assert!((error.code, error.line) == (code, Some(line)) && error.message.contains(words), "{error:?}");
    }
    let error = read("gp", CLEAN, json!({"outputs": ["yeld"]})).unwrap_err();
    assert!(error.field.as_deref() == Some("problem.outputs") && error.message.contains("\"yield\""));
}

#[test]
fn a_table_gives_what_the_same_points_do_in_every_lab() {
    let rows: Vec<[f64; 4]> = (0..32)
        .map(|row| [f64::from(row % 4), f64::from(row / 4 % 4), f64::from(row / 16) / 4.0])
        .map(|[a, b, noise]| [a, b, a * (a + b - 3.0) + noise, b * (a + b - 4.0) - noise])
        .collect();
    let text =
        rows.iter().fold(String::from("a,b,p,q\n"), |text, [a, b, p, q]| format!("{text}{a},{b},{p},{q}\n"));
    let points = json!({"kind": "points", "x": rows.iter().map(|row| &row[..2]).collect::<Vec<_>>(), "y": rows.iter().map(|row| &row[2..]).collect::<Vec<_>>()});
    for (lab, field) in [
        ("gp", "model"),
        ("optimize", "next"),
        ("kriging-game", "potential_equilibria"),
        ("nash", "equilibrium"),
        ("nash", "next"),
    ] {
        let ours = read(lab, &text, json!({"inputs": ["a", "b"], "outputs": ["p", "q"]})).unwrap();
        assert!(!ours[field].is_null() && ours[field] != json!([]), "{lab}");
        let [ours, theirs] =
            [ours, run(json!({"lab": lab, "problem": points}))].map(|report| report[field].to_string());
        assert_eq!(ours, theirs.replace("\"x1\"", "\"a\"").replace("\"x2\"", "\"b\""));
    }
}

#[test]
fn traces_are_the_same_in_any_row_order_and_with_any_way_of_writing_times() {
    let clean = "run,time,lamp\n1,0,on\n1,60,off\n1,240,off\n2,0,on\n2,180,off\n2,240,on\n";
    let retimed = |write: &dyn Fn(u32) -> String| {
        [0, 1, 3, 4].iter().fold(LAMPS.to_string(), |text, &minute| {
            text.replace(&format!(",{},", 60 * minute), &format!(",{},", write(minute)))
        })
    };
    let sampled = "t,run,lamp\n120,b,on\n0,a,on\n240,b,on\n60,b,on\n60,a,off\n180,a,off\n0,b,on\n120,a,off\n180,b,off\n240,a,off\n";
    for text in [
        LAMPS.into(),
        sampled.into(),
        retimed(&|minute| format!("00:0{minute}:00")),
        retimed(&|minute| format!("31.12.2023 23:5{minute}")),
    ] {
        assert_eq!(data("dbn", &text, json!({})), clean, "{text}");
    }
}

/// The share of `off` at a time: among the runs, by rates and by interpolation, and how many runs count.
fn share_off(text: &str, problem: Value, time: f64) -> (Vec<f64>, Value, String) {
    let mut spec = spec("dbn", problem);
    (spec["slices"], spec["queries"]) =
        (json!([0, 2, 4]), json!([{"ask": [{"variable": "lamp", "time": time}]}]));
    let report = run_with(spec, &[("t.csv", text.as_bytes())]).unwrap();
    let answer = &report["answers"][0];
    (
        numbers(&json!([answer["from_runs"][0], answer["by_rates"][0], answer["by_interpolation"][0]])),
        answer["matching_runs"].clone(),
        notes(&report),
    )
}

#[test]
fn early_ends_late_starts_and_ties_follow_their_stated_rules() {
    let text = "run,t,lamp\n1,0,on\n1,4,off\n2,0,on\n2,4,off\n3,0,off\n3,0,on\n3,4,on\n4,1,on\n4,3,on\n";
    let (shares, runs, said) = share_off(text, json!({}), 4.0);
    assert_near(&shares, &[0.5; 3], 1e-12);
    assert!(
        runs == 4
            && ["1 run ended early", "1 run started late", "1 run had several rows"]
                .iter()
                .all(|words| said.contains(words)),
        "{said}"
    );
    let (shares, runs, _) = share_off(text, json!({"early_end": "observed"}), 4.0);
    assert_near(&shares, &[2.0 / 3.0; 3], 1e-12);
    assert_eq!(runs, 3);
    assert!(data("dbn", text, json!({"late_start": "not-started"})).contains("4,0,not started\n4,1,on\n"));
    assert!(data("dbn", text, json!({"align": true, "early_end": "observed"})).ends_with("4,0,on\n4,2,on\n"));
}

#[test]
fn runs_that_are_cut_off_at_random_still_give_the_true_decay() {
    let (stream, mut text) = (&mut blackbox_lab::math::Stream::new(1, "test"), String::from("run,t,lamp\n"));
    for run in 0..4000 {
        let (failure, end) = (4.0 * stream.exponential(), (8.0 * stream.uniform()).min(4.0));
        let failed = if failure < end { format!("{run},{failure},off\n") } else { String::new() };
        text += &format!("{run},0,on\n{failed}{run},{end},{}\n", if failure < end { "off" } else { "on" });
    }
    let truth = 1.0 - libm::exp(-1.0);
    assert_near(&share_off(&text, json!({"early_end": "observed"}), 4.0).0, &[truth; 3], 0.03);
    assert!(share_off(&text, json!({}), 4.0).0[0] < truth - 0.08);
}

#[test]
fn numbers_are_states_by_value_or_by_bin() {
    let states = |problem| {
        read("dbn", "t,level\n0,10\n1,2.0\n2,2\n3,Inf\n4,-1\n", problem).unwrap()["variables"][0]["states"]
            .clone()
    };
    assert_eq!(states(json!({})), json!(["-1", "2", "10", "Inf"]));
    assert_eq!(
        states(json!({"bins": [{"column": "level", "edges": [0, 10]}]})),
        json!(["below 0", "0 to 10", "10 or more"])
    );
    assert_eq!(
        data("dbn", "t,level\n0,1\n1,4\n2,2\n3,3\n", json!({"bins": [{"column": "level", "count": 2}]})),
        "run,time,level\n1,0,below 3\n1,1,3 or more\n1,2,below 3\n1,3,3 or more\n"
    );
}

#[test]
fn a_users_text_stays_text_on_the_way_out_and_back() {
    let session = open(&spec("gp", json!({})), "=SUM(A1),<img src=x onerror=f()>\n-1,-2.5\n2,3\n");
    let csv = session.export("data.csv").unwrap();
    assert_eq!(csv, "\u{feff}\"'=SUM(A1)\",<img src=x onerror=f()>\n-1,-2.5\n2,3\n");
    assert_eq!(open(&spec("gp", json!({"inputs": "=SUM(A1)"})), &csv).export("data.csv").unwrap(), csv);
    assert!(session.export("figures/posterior.csv").unwrap().contains(",\"'=SUM(A1)\","));
    let svg = session.export("figures/posterior.svg").unwrap();
    assert!(svg.contains("&lt;img src=x") && !svg.contains("<img"));
}

#[test]
fn a_batch_goes_out_as_csv_and_its_results_come_back() {
    let start = json!({"lab": "optimize", "problem": {"kind": "external"}, "initial": 3});
    let mut session = open(&start, "");
    let (batch, asked) = (session.export("next.csv").unwrap(), session.ask().unwrap());
    session.files.add("back.csv", batch.replacen(",\n", ",4.5\n", 1).replacen(",\n", ",failed\n", 1).into());
    let spec = session.adopt(start, &["back.csv".into()]).unwrap();
    assert_eq!(
        spec["told"],
        json!([{"x": asked[0], "y": [4.5], "step": 0}, {"x": asked[1], "y": [null], "step": 0}])
    );
    assert_eq!(run(spec)["next"], json!([asked[2]]));
}

#[cfg(feature = "xlsx")]
#[test]
fn a_workbook_is_read_by_sheet_and_one_that_unpacks_too_far_is_refused() {
    let mut book = include_bytes!("../fixtures/runs.xlsx").to_vec();
    assert_eq!(data("gp", &book, json!({})), "Dose,\"Yield, %\"\n1,2.5\n2,1.125\n4,-3\n5,0.5\n");
    assert!(notes(&read("gp", &book, json!({})).unwrap()).contains("missing value, on line 6"));
    let log = |time| data("dbn", &book, json!({"time": time, "states": "lamp", "time_unit": "hours"}));
    assert!(log("at").contains("1,0.5,off") && log("clock").contains("1,8.5,off"));
    let size = book.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap() + 24;
    book[size..size + 4].copy_from_slice(&2_000_000_000_u32.to_le_bytes());
    assert_eq!(read("gp", &book, json!({})).unwrap_err().code, Code::TooLarge);
}

#[test]
#[ignore = "needs ../shared/public"]
fn the_public_files_load_with_their_counts() {
    for (name, counts) in [
        ("crossed_barrel", [1800, 600]),
        ("netlogo_butterfly_table", [50, 5]),
        ("simpy_nurse_scenarios", [12, 4]),
    ] {
        let text = public(&format!("results/{name}.csv"));
        let report = read("gp", text, json!({})).unwrap();
        assert_eq!([&report["observations"], &report["sites"]], counts, "{name}: {}", report["notes"]);
    }
    let traces = |name: &str, problem| read("dbn", public(&format!("traces/{name}.csv")), problem).unwrap();
    assert_eq!(traces("simmer_resources", json!({}))["runs"], 10);
    assert_eq!(
        traces("simmer_resources", json!({"states": ["server", "limit"]}))["variables"][1]["states"],
        json!(["Inf"])
    );
    let audit = traces("simpy_interval_audit", json!({}));
    assert_eq!([&audit["runs"], &audit["slices"][0]], [31.0, 38_880.0]);
}

#[test]
fn a_column_that_a_guess_leaves_out_is_named_with_the_cell_at_fault() {
    let hint = r#"Not used: "yield" (where "55 or so" is not a number)."#;
    let report =
        read("gp", "heat,wait,yield\n20,1,41\n30,5,55 or so\n40,2,68 or so\n50,4,7 or so\n", json!({}))
            .unwrap();
    assert!(report["notes"].as_array().unwrap().contains(&hint.into()), "{}", notes(&report));
    let error =
        read("gp", "heat,yield\n20,41\n30,55 or so\n40,68 or so\n50,7 or so\n", json!({})).unwrap_err();
    assert!(error.to_string().contains(hint), "{error}");
}
