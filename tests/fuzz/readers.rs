//! Each reader as a function of bytes, with a good input for it. The fuzzer and the property tests share them.

use blackbox_lab::formats::{formula::Formula, nfg, tntp};
use blackbox_lab::labs::outline;
use blackbox_lab::math::Stream;
use blackbox_lab::spec::{self, File, Files};
use serde_json::json;

fn table(lab: &str, bytes: &[u8]) {
    let mut files = Files::default();
    files.add("t", bytes.into());
    outline(&json!({"lab": lab, "problem": {"kind": "table", "file": "t"}}), &files);
}

fn network(bytes: &[u8]) {
    let files: Vec<File> =
        bytes.splitn(3, |&byte| byte == b'@').map(|part| File::new("t", part.into())).collect();
    if let [network, trips, nodes @ ..] = &files[..] {
        tntp::read(network, trips, nodes.first()).ok();
    }
}

fn formula(bytes: &[u8]) {
    if let Ok(formula) = Formula::parse(&String::from_utf8_lossy(bytes), &["x"]) {
        formula.evaluate(&[0.5], &mut Stream::new(1, "fuzz"));
    }
}

/// Reads a formula as this field of a problem that has a category.
fn in_problem(field: &str, bytes: &[u8]) {
    let variables = json!([{"name": "x", "min": 0, "max": 1}, {"name": "c", "values": ["Pd", "Ni"]}]);
    let problem = json!({"kind": "formula", "variables": variables, field: [String::from_utf8_lossy(bytes)]});
    outline(&json!({"lab": "optimize", "problem": problem}), &Files::default());
}

fn settings(bytes: &[u8]) {
    if let Ok(spec) = spec::parse(&String::from_utf8_lossy(bytes)) {
        outline(&spec, &Files::default());
    }
}

/// A name, a good input, and what reads it.
pub type Reader = (&'static str, &'static [u8], fn(&[u8]));

pub const READERS: &[Reader] = &[
    ("results", b"Title\n;x;\"y\"\n0;1,5;1.234,5\n1;-2e3;NA\n2;3;4\n", |bytes| table("nash", bytes)),
    ("units", "x;y;z\n1;60,7 %;($1,040.50)\n2;-3%;$ -\n3;4;-$.5\n4;(5%);6.040,00 €\n".as_bytes(), |bytes| table("nash", bytes)),
    ("quoted lines", b"\"x,\"\"y\"\"\"\n\"0,\"\"1.5\"\"\";;\n\"1,USD 2\"\n", |bytes| table("gp", bytes)),
    ("traces", b"run,time,a\n1,2024-02-29T10:00:00+01:00,on\n2,1 Mar 2024 1:05 PM,2.0\n1,13/03/24,Inf\n", |bytes| table("dbn", bytes)),
    ("nfg", b"NFG 1 R \"\\\"\" { \"a\" \"b\" } { { \"x\" \"y\" } { \"z\" } } \"\" { { \"\" 1/2, 3 } } 1 0", |bytes| drop(nfg::read(&File::new("t", bytes.into())))),
    ("tntp", b"<NUMBER OF NODES> 3\n<FIRST THRU NODE> 2\n1 2 1 1 1 0.1 4;\n2 3 1 1 0 0 0;@<TOTAL OD FLOW> 2\nOrigin 1\n3 : 2;@N X Y\n1 0 0\n2 1 0\n3 1 1", network),
    ("formula", b"if(x < 1 and not x == 2, -x^2 % 3, max(1e2, `x`, normal(0, 1))) ? pi : 2 ** -x", formula),
    ("spreadsheet", b"=IF(AND(x<>1; NOT(x=2); or(x>5%; TRUE)); ROUND(LOG(x; 2); 1)+10%-(-x)^2; SUM(PI(); RAND()))", formula),
    ("named formula", b"cost = (c == \"Pd\") * x + ('n i' != c)", |bytes| in_problem("outputs", bytes)),
    ("constraint", b"=AND(0 <= x <= 50%, (c <> \"Pd\" OR x = 1), f < 2) and (x > 0)", |bytes| in_problem("constraints", bytes)),
    ("spec", br#"{"lab": "fictitious-play", "problem": {"payoffs": [[[1, 2]], [[3, 4]]]}, "samples": {"c": 2}, "start": [0, 1]}"#, settings),
    ("xlsx", include_bytes!("../fixtures/runs.xlsx"), |bytes| table("gp", bytes)),
    ("ods", include_bytes!("../fixtures/runs.ods"), |bytes| table("gp", bytes)),
    ("xls", include_bytes!("../fixtures/runs.xls"), |bytes| table("gp", bytes)),
];
