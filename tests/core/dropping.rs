//! Files that are dropped on a page: updated sheets, the results of a batch, and new tables.

use blackbox_lab::Result;
use blackbox_lab::labs::Session;
use serde_json::{Value, json};

const SHEET: &str = "catalyst,heat,yield\nPd,20.5,41\nNi,30,55\nPd,40,68\nNi,50,37\nPd,60,52\nNi,70,30\n";

/// A session with the spec that a page would hold.
struct Page {
    session: Session,
    spec: Value,
}

impl Page {
    fn open(spec: Value) -> Self {
        Self { session: Session::open(&spec).unwrap(), spec }
    }

    /// The sheet is dropped on the home page, and the user chooses a goal and a batch size.
    fn with_sheet() -> Self {
        let mut page = Self::open(json!({}));
        page.drop("first.csv", SHEET).unwrap();
        page.spec["problem"]["goal"] = "max".into();
        page.spec["points"] = 2.into();
        page.session.update(&page.spec).unwrap();
        page
    }

    fn drop(&mut self, name: &str, text: &str) -> Result<()> {
        self.session.files.add(name, text.into());
        self.spec = self.session.adopt(self.spec.clone(), &[name.into()])?;
        self.session.update(&self.spec)?;
        while self.session.step()?.stop.is_none() {}
        Ok(())
    }

    fn rows(&self) -> Vec<String> {
        self.session.export("data.csv").unwrap().lines().skip(1).map(String::from).collect()
    }
}

#[test]
fn an_updated_sheet_keeps_the_settings_and_counts_told_results_once() {
    for name in ["first.csv", "second (1).csv"] {
        let mut page = Page::with_sheet();
        page.drop("batch.csv", "catalyst,heat,yield\nPd,44.4444,70\nNi,33,50\n").unwrap();
        assert_eq!(page.rows().len(), 8);
        page.spec["problem"]["variables"] = json!([{"name": "heat", "min": 20.5, "max": 70}]);
        // The sheet now starts with another category, and has one of the two told runs, rounded.
        page.drop(name, &SHEET.replace("yield\n", "yield\nCu,90,12\nPd,44.4,70\n")).unwrap();
        let filled = &page.session.report().unwrap()["spec"];
        assert_eq!([&filled["problem"]["goal"], &filled["problem"]["file"]], ["max", name]);
        assert_eq!([&filled["points"], &filled["problem"]["variables"][1]["max"]], [2.0, 90.0]);
        assert_eq!((page.rows().len(), page.rows()[8].as_str()), (9, "Ni,33,50"));
    }
}

#[test]
fn a_range_that_the_user_set_outlasts_an_update() {
    let mut page = Page::with_sheet();
    page.spec["problem"]["variables"] = json!([{"name": "heat", "min": 10, "max": 75}]);
    page.drop("second.csv", &format!("{SHEET}Pd,90,12\n")).unwrap();
    assert_eq!(page.spec["problem"]["variables"][0]["max"], 75);
    assert_eq!((page.rows().len(), page.spec.get("told")), (7, None));
}

#[test]
fn a_batch_dropped_twice_counts_once_and_its_repeats_all_count() {
    let mut page = Page::with_sheet();
    let next = page.session.export("next.csv").unwrap();
    let first = next.lines().nth(1).unwrap();
    assert!(first.starts_with("Pd,") || first.starts_with("Ni,"), "{next}");
    let partial = next.replacen(",\n", ",61\n", 1);
    let whole = format!("{}{first}61\n", partial.replacen(",\n", ",failed\n", 1));
    for (text, runs) in [(&partial, 7), (&partial, 7), (&whole, 9), (&whole, 9)] {
        page.drop("next.csv", text).unwrap();
        assert_eq!((page.rows().len(), &page.spec["problem"]["file"]), (runs, &json!("first.csv")));
    }
}

#[test]
fn a_batch_comes_back_with_category_names_and_standard_errors() {
    let variables =
        json!([{"name": "solvent", "values": ["Ethyl acetate", "Water"]}, {"name": "x", "min": 0, "max": 9}]);
    let mut page =
        Page::open(json!({"lab": "optimize", "problem": {"kind": "external", "variables": variables}}));
    let error = page.drop("a.csv", "solvent,x,y\nWater,1,2\n\nOil,2,3\n").unwrap_err();
    assert!(error.line == Some(4) && error.message.contains("\"Oil\""), "{error}");
    page.drop("a.csv", "x,solvent,y,se\n1, WATER,2,0.5\n2,ethylacetate,3,0.25\n3,Water,failed,\n").unwrap();
    let rows = ["Water,1,2,0.5", "Ethyl acetate,2,3,0.25", "Water,3,failed,"];
    assert_eq!(page.rows(), rows);
    let data = page.session.export("data.csv").unwrap();
    let mut other = Page::open(json!({"lab": "optimize", "problem": page.spec["problem"]}));
    other.drop("data.csv", &data).unwrap();
    assert_eq!(other.rows(), rows);
}

#[test]
fn a_table_with_no_lab_chosen_opens_the_lab_that_suits_it() {
    for (text, lab) in [
        (SHEET, "optimize"),
        ("rep,time,yield\n1,10,4\n1,20,6\n2,10,5\n2,20,7\n", "optimize"),
        ("run,time,heat,size\n1,10,5,4\n2,20,5,6\n3,10,7,5\n4,20,7,7\n", "optimize"),
        ("run,t,queue\na,0,0\na,1.5,1\na,4,2\nb,0,0\nb,3,1\nb,4,0\n", "dbn"),
        ("time,lamp\n0,on\n2,off\n5,on\n", "dbn"),
        ("ticket,time,state\n1,0,open\n1,2.5,closed\n2,0,open\n2,1.5,closed\n", "dbn"),
        ("order,time,yield\n1,10,4\n2,20,6\n3,10,5\n4,20,7\n", "optimize"),
    ] {
        let mut page = Page::open(json!({}));
        page.drop("t.csv", text).unwrap();
        assert_eq!((&page.spec["lab"], &page.spec["version"]), (&json!(lab), &json!(2)), "{text}");
    }
}

#[test]
fn updated_traces_keep_the_settings_and_other_columns_start_afresh() {
    let mut page = Page::open(json!({"lab": "dbn"}));
    page.drop("a.csv", "time,lamp\n0,on\n2,off\n5,on\n").unwrap();
    page.spec["problem"]["align"] = true.into();
    page.drop("b.csv", "time,lamp\n0,on\n2,off\n5,on\n7,off\n").unwrap();
    assert_eq!(page.spec["problem"], json!({"kind": "table", "file": "b.csv", "align": true}));
    let mut page = Page::with_sheet();
    page.drop("other.csv", "dose,waste\n1,8\n2,5\n4,3\n").unwrap();
    assert_eq!(page.spec["problem"], json!({"kind": "table", "file": "other.csv"}));
}
