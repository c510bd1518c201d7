//! The roles that are guessed for the columns of a table of results, and which of its rows count as runs.

use crate::run_with;
use crate::table_inference::{case, codes, report_of, scatter, spec, table};
use serde_json::{Value, json};

/// The report of `gp`, which fits the table and searches nothing.
#[track_caller]
fn fit(text: &str, problem: Value) -> Value {
    let mut spec = spec(problem);
    spec["lab"] = json!("gp");
    report_of(spec, text)
}

/// What a table was read as: its inputs, its outputs, the runs that succeeded, and the codes of its warnings.
#[track_caller]
fn reading(text: &str) -> String {
    let report = fit(text, json!({}));
    assert_eq!(report_of(report["spec"].clone(), text), report);
    let names = |role: &str| {
        let names = report["spec"]["problem"][role].as_array().unwrap();
        names.iter().map(|name| name.as_str().unwrap()).collect::<Vec<_>>().join(", ")
    };
    // The outputs of these sheets are arbitrary, so a model rightly sees no signal in them.
    let warnings = Vec::from_iter(codes(&report).into_iter().filter(|code| *code != "no-signal")).join(" ");
    format!("{} -> {}; {} {warnings}", names("inputs"), names("outputs"), report["observations"])
        .trim()
        .into()
}

/// Twelve rows under a header. In the pattern of a row, `#` is its number, `~` a number that varies freely, `3` a factor
/// with three levels, `2` a column of zeros and ones, and `a|b` takes each word in turn.
fn sheet(header: &str, pattern: &str) -> String {
    table(header, 12, |row| {
        let cell = |(column, kind): (u32, &str)| match kind {
            "#" => row.to_string(),
            "~" => scatter(row, column).to_string(),
            "3" => (10 + 10 * (row % 3)).to_string(),
            "2" => u32::from(row % 5 < 1).to_string(),
            words => words.split('|').cycle().nth(row as usize).unwrap().into(),
        };
        (0..).zip(pattern.split(',')).map(cell).collect::<Vec<_>>().join(",")
    })
}

#[track_caller]
fn assert_readings(cases: &[(&str, &str, &str)]) {
    let actual: Vec<String> =
        cases.iter().map(|(header, pattern, _)| reading(&sheet(header, pattern))).collect();
    let wrong: Vec<_> =
        cases.iter().zip(&actual).filter(|((.., expected), actual)| expected != actual).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn the_exports_of_tuners_and_design_programs_are_known() {
    assert_readings(&[
        (
            ",number,value,datetime_start,duration,params_lr,params_optimizer,user_attrs_size,state",
            "#,#,~,2024-03-01 10:00:00,0 days 00:00:03,~,adam|sgd,~,COMPLETE|COMPLETE|COMPLETE|PRUNED|COMPLETE|FAIL",
            "params_lr, params_optimizer -> value; 8",
        ),
        (
            "number,values_0,values_1,params_x,state",
            "#,~,~,~,COMPLETE",
            "params_x -> values_0; 12 output-not-used",
        ),
        (
            "mean_fit_time,std_fit_time,mean_score_time,param_C,param_max_depth,params,split0_test_score,split1_test_score,mean_test_score,std_test_score,rank_test_score",
            "~,~,~,3,|5|5|,{},~,~,~,~,#",
            "param_C, param_max_depth -> mean_test_score; 12",
        ),
        (
            "trial_index,arm_name,trial_status,generation_node,branin,x1,x2",
            "#,#,COMPLETED|COMPLETED|COMPLETED|RUNNING,Sobol|MBM,~,~,~",
            "x1, x2 -> branin; 9 roles-guessed",
        ),
        ("StdOrder,RunOrder,CenterPt,Blocks,A,B,Haze", "#,#,2,1|2,3,-1|1,~", "A, B -> Haze; 12"),
        (
            ",,,Factor 1,Factor 2,Response 1,Response 2\nStd,Run,Space Type,A:Temp,B:Base,Haze,Gloss\n,,,deg C,,%,",
            "#,#,Axial|Center,3,Na|K,~,~",
            "A:Temp, B:Base -> Haze; 12 output-not-used",
        ),
        (
            "Factor 1,Factor 2,Response 1\nA:Temp,B:Time,Haze\ndeg C,min,%",
            "3,~,~",
            "A:Temp, B:Time -> Haze; 12",
        ),
        ("[run number],density,wind,[step],burned", "#,~,true|false,~,~", "density, wind -> burned; 12"),
    ]);
}

#[test]
fn names_and_values_decide_the_roles_in_a_lab_sheet() {
    assert_readings(&[
        ("x,y,z", "~,~,~", "x, y -> z; 12"),
        ("yield,heat,wait", "~,~,~", "heat, wait -> yield; 12"),
        ("Sample ID,heat,Yield (%),runtime_s,rank,Notes", "#,~,~,~,#,fine|cloudy", "heat -> Yield (%); 12"),
        ("threads,runtime", "3,~", "threads -> runtime; 12 roles-guessed"),
        ("heat,duration,haze", "~,~,~", "heat, duration -> haze; 12"),
        ("batch,order,haze", "16|32|64,1|2,~", "batch, order -> haze; 12"),
        ("heat,wait,yield,colour", "~,~,~,~", "heat, wait -> yield; 12 output-not-used"),
        ("heat,yield,solvent", "~,~,water|ethanol", "heat, solvent -> yield; 12 roles-guessed"),
        ("cost,price,profit", "~,~,~", "cost, price -> profit; 12"),
        ("S,Se,noise_sd,gap", "~,~,~,~", "S, Se, noise_sd -> gap; 12"),
        ("heat,haze mean,haze sd,n", "~,~,~,4|5", "heat -> haze mean; 12"),
        ("dose,germinated", "~,2", "dose -> germinated; 12 roles-guessed"),
        ("heat,wait,result", "~,~,PASS|FAIL|FAIL", "heat, wait -> result; 12"),
        ("heat,wait,haze", "~,~,failed|failed|1.5|2.5|failed|3.5", "heat, wait -> haze; 6"),
        ("pooling,rate,loss", "max|mean|sum,~,~", "pooling, rate -> loss; 12"),
        ("heat,wait,yield", "~,~,", "heat -> wait; 12 roles-guessed"),
        ("order,misfit", "#,~", "order -> misfit; 12"),
        ("Pattern,heat,wait,haze", "--|0+|+-,3,1|5|2,~", "heat, wait -> haze; 12"),
        ("heat,y1,y2", "~,~,~", "heat -> y2; 12 output-not-used"),
        ("heat,Rep 1,Rep 2,Rep 3,Mean", "~,~,~,0.5||0.7|,~", "heat -> Rep 1; 30"),
        ("ligand,heat,yield", "a|b|c|d|e|f|g|h|i|j,~,~", "heat -> yield; 12 input-not-used"),
        ("metal,heat,yield", "Pd||||Ni||||Cu|||,~,~", "heat -> yield; 12 input-not-used"),
        ("Ratio,heat,yield", "1:10|1:20|1:50,~,~", "Ratio, heat -> yield; 12"),
        ("rank,rate,loss", "4|8|16|8|4,~,~", "rank, rate -> loss; 12"),
        ("heat,turns,wait,yield", "3,#,1|2,~", "heat, turns, wait -> yield; 12"),
        ("rate,loss", "~,nan|0.5|0.7|inf|0.2|NA", "rate -> loss; 6"),
        ("metal,heat,haze", "Pd|Ni|pd,~,~", "metal, heat -> haze; 12 similar-categories"),
    ]);
}

#[test]
fn a_result_with_a_constraint_is_learnt_and_is_not_the_objective() {
    for header in ["heat,wait,yield,cost", "heat,wait,cost,yield"] {
        let problem = json!({"goal": "max", "constraints": ["cost <= 0.5"]});
        let report = report_of(spec(problem), &sheet(header, "~,~,~,~"));
        assert_eq!(report["spec"]["problem"]["outputs"], json!(["yield", "cost"]));
        assert!(report["best"]["probability_feasible"].is_number());
    }
}

#[test]
fn a_number_with_a_physical_unit_is_a_number() {
    let report = fit(&sheet("heat,haze", "40.5 °C|60 °C|80°C,~"), json!({}));
    assert_eq!(report["spec"]["problem"]["variables"], json!([{"name": "heat", "min": 40.5, "max": 80.0}]));
}

#[test]
fn the_cases_have_their_roles_and_their_counts() {
    for (name, expected) in [
        ("design-sheet", "Temp, Time -> Yield; 13"),
        ("repeats-side-by-side", "Temp, Time -> Y1; 27"),
        ("total-row", "Temp, Time -> Yield; 13"),
        ("trial-log", "dropout, momentum -> loss; 30"),
        ("lines-quoted-whole", "dose -> response; 7"),
        ("pass-fail", "dose -> passed; 40"),
        ("copied-rows", "x -> y; 30 copied-rows"),
    ] {
        assert_eq!(reading(&case(name)), expected);
    }
}

#[test]
fn rows_of_totals_and_means_are_skipped_with_a_note() {
    let runs = table("x,y", 6, |row| format!("{},{}", row + 1, 2 * row + 1));
    for foot in ["Total,36\n", "Mean,6\nSD,3.7\n", "21,36\n"] {
        let report = fit(&format!("{runs}{foot}"), json!({}));
        assert!(report["observations"] == 6 && report["notes"].to_string().contains("totals"), "{foot}");
    }
}

#[test]
fn standard_errors_give_what_known_variances_do() {
    let text = "x,mean,sem\n0.5,1,0.5\n1.5,3,0.25\n2.5,2,2\n";
    let points = json!({"kind": "points", "x": [[0.5], [1.5], [2.5]], "y": [1, 3, 2], "noise_variance": [0.25, 0.0625, 4]});
    let report = fit(text, json!({}));
    assert_eq!(report["spec"]["problem"]["standard_errors"], json!(["sem"]));
    assert_eq!(
        report["model"],
        report_of(json!({"version": 2, "lab": "gp", "problem": points}), "")["model"]
    );
    assert_ne!(report["model"], fit(text, json!({"standard_errors": []}))["model"]);
    let error = run_with(spec(json!({})), &[("t.csv", text.replace("0.25", "-1").as_bytes())]).unwrap_err();
    assert!(error.line == Some(3) && error.message.contains("negative"), "{error}");
}

#[test]
fn the_agents_and_the_steps_of_a_run_count_once() {
    // Three sizes in two iterations, each recorded at two steps for four agents.
    let mesa = table("RunId,iteration,Step,N,Gini,AgentID,Wealth", 48, |row| {
        let run = row / 8;
        let step = row / 4 % 2;
        format!(
            "{run},{},{step},{},{},{},{}",
            run / 3,
            10 + 10 * (run % 3),
            scatter(run, step),
            row % 4,
            row % 4 + step
        )
    });
    assert_eq!(reading(&mesa), "N -> Gini; 6 output-not-used rows-not-independent");
    // At the last step the agents hold 1, 2, 3 and 4.
    let mut spec = spec(json!({"outputs": "Wealth"}));
    spec["lab"] = json!("gp");
    spec["at"] = json!([[20]]);
    crate::assert_near(&crate::numbers(&report_of(spec, &mesa)["mean"]), &[2.5], 1e-6);
}

#[test]
fn copies_count_once_but_true_repeats_that_agree_are_kept() {
    let noise = fit(&case("copied-rows"), json!({}))["model"]["noise_variance"].as_f64().unwrap();
    assert!((0.12..0.4).contains(&noise), "{noise}");
    let rounded = |row: u32| format!("{},{:.1}", row % 12, 90.0 * scatter(row % 12, 0));
    assert_eq!(reading(&table("x,y", 18, rounded)), "x -> y; 12 copied-rows");
    assert_eq!(reading(&table("x,y", 13, rounded)), "x -> y; 13");
    assert_eq!(
        reading(&table("x,passed", 40, |row| format!("{},{}", row % 8, u32::from(row % 8 > 3)))),
        "x -> passed; 40"
    );
    assert_eq!(
        reading(&table("x,score", 24, |row| format!("{},{}", row % 8, row % 8 * 3 % 7))),
        "x -> score; 24"
    );
    assert_eq!(reading(&table("run,x,y", 24, |row| format!("{row},{}", rounded(row)))), "x -> y; 24");
}

#[test]
fn a_role_that_is_edited_in_a_filled_in_spec_is_obeyed() {
    let text = sheet("heat,wait,yield,colour", "~,~,~,~");
    let mut spec = fit(&text, json!({}))["spec"].clone();
    spec["problem"]["outputs"] = json!(["colour"]);
    let report = report_of(spec, &text);
    assert_eq!((&report["spec"]["problem"]["outputs"], codes(&report)), (&json!(["colour"]), vec![]));
}

#[test]
fn every_lab_passes_on_the_warnings_of_its_table() {
    let line = |row: u32| format!("{},{},{},{}", row % 4, row / 4, scatter(row, 0), scatter(row, 1));
    let text = table("a,b,p,q", 32, |row| line(row % 16));
    for lab in ["gp", "optimize", "nash", "kriging-game"] {
        let mut spec = spec(json!({"inputs": ["a", "b"], "outputs": ["p", "q"]}));
        spec["lab"] = json!(lab);
        assert!(codes(&report_of(spec, &text)).contains(&"copied-rows"), "{lab}");
    }
}
