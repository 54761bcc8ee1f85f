use super::ParsedMatrix;
use crate::formula::Subject;
use crate::run::Run;
use crate::Result;

/// Rows end in semicolons.
fn parsed(text: &str) -> Result<ParsedMatrix> {
    let rows: Vec<Vec<&str>> = text.split(';').map(|row| row.split(',').collect()).collect();
    let subject = Subject { rows: rows.len(), cols: rows.len(), signed: true, symmetric: false };
    let entries: Vec<&str> =
        (0..rows.len()).flat_map(|col| rows.iter().map(move |row| row[col])).collect();
    ParsedMatrix::parse(subject, &entries, false, &Run::default())
}

fn determinant(text: &str) -> Result<String> {
    let run = Run::default();
    Ok(parsed(text)?.simplified(&run)?.code(true, &run)?.concat())
}

fn check(cases: &[(&str, &str)]) {
    let found: Vec<_> = cases.iter().map(|case| (case.0, determinant(case.0).unwrap())).collect();
    let wrong: Vec<_> =
        found.iter().zip(cases).filter(|it| it.0 .1 != it.1 .1).map(|it| it.0).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn signs_and_orders_are_a_textbooks() {
    check(&[
        ("1,r,r; r,1,r; r,r,1", "(1 - r)^2 * (1 + 2*r)"),
        ("a,b; c,d", "a*d - b*c"),
        ("a,b; b,a", "(a - b) * (a + b)"),
        ("x - 2,0; 1,x - 1", "(x - 1) * (x - 2)"),
        ("1,x1,x1^2; 1,x2,x2^2; 1,x3,x3^2", "(x2 - x1) * (x3 - x1) * (x3 - x2)"),
        (
            "1/(x1+y1),1/(x1+y2); 1/(x2+y1),1/(x2+y2)",
            "(x2 - x1) * (y2 - y1) / ((x1 + y1) * (x1 + y2) * (x2 + y1) * (x2 + y2))",
        ),
        ("t1,t1,t1; t1,t2,t2; t1,t2,t3", "t1 * (t2 - t1) * (t3 - t2)"),
        ("v1,v2,v2; v2,v1,v2; v2,v2,v1", "(v1 - v2)^2 * (v1 + 2*v2)"),
        ("x - a,-b; -b,x - a", "(x - a - b) * (x - a + b)"),
        ("-x^3 + 2*x + 5", "5 + 2*x - x^3"),
        ("-1/(x - 2)", "1 / (2 - x)"),
        ("-x - y", "-(x + y)"),
        ("-x/2 * y^-2", "-x / (2 * y^2)"),
        ("(x^2 - 4)/(2*x + 4)", "(x - 2) / 2"),
        ("1/x,1; 1,x", "0"),
        ("-4/6", "-2/3"),
        ("(x^0.3)^2", "(x^0.3)^2"),
    ]);
}

#[test]
fn the_two_identities_shorten_and_no_others_are_used() {
    check(&[
        ("sqrt(2),1; 1,sqrt(2)", "1"),
        ("sqrt(a),b; b,sqrt(a)", "a - b^2"),
        ("a/sqrt(a)", "sqrt(a)"),
        ("sqrt(2)^3", "2 * sqrt(2)"),
        ("sqrt(1 - r^2)^2", "(1 - r) * (1 + r)"),
        ("sqrt(1 + sqrt(2))^4 - 3", "2 * sqrt(2)"),
        ("(x^0.5 - 1) * (x^0.5 + 1)", "x - 1"),
        ("x^-0.5 * x^(3/2) - sqrt(x) * x^(1/2)", "0"),
        ("x^1.5", "x * sqrt(x)"),
        ("sqrt(a/b)^2 * b", "a"),
        ("sqrt(9/4) * x", "3 * x / 2"),
        ("x - sqrt(2),0; 0,x + sqrt(2)", "x^2 - 2"),
        ("cos(t),-r*sin(t); sin(t),r*cos(t)", "r"),
        ("1,cos(t); cos(t),1", "sin(t)^2"),
        ("(1 - sin(t)^2)/cos(t)", "cos(t)"),
        ("sin(t)^2 * x", "x * sin(t)^2"),
        (
            "sin(t)*cos(p),r*cos(t)*cos(p),-r*sin(t)*sin(p); sin(t)*sin(p),r*cos(t)*sin(p),r*sin(t)*cos(p); cos(t),-r*sin(t),0",
            "r^2 * sin(t)",
        ),
        ("sqrt(a^2)", "sqrt(a^2)"),
        ("exp(a) * exp(-a)", "exp(a) * exp(-a)"),
        ("sin(s)^2 + cos(t)^2", "sin(s)^2 + cos(t)^2"),
    ]);
}

#[test]
fn a_divisor_that_vanishes_names_its_entry() {
    for divisor in [
        "x - x",
        "(x + 1)^2 - x^2 - 2*x - 1",
        "sin(t)^2 + cos(t)^2 - 1",
        "sqrt(2)^2 - 2",
        "sqrt(a^2)^2 - a^2",
    ] {
        for entry in ["1/(D)", "(D)^-2", "exp(2/(D))", "sqrt(1/(D))", "0/(D)"] {
            let error =
                determinant(&format!("1,{}; 2,3", entry.replace('D', divisor))).unwrap_err();
            assert!(error.message.starts_with("Entry [1, 2]"), "{}", error.message);
        }
    }
}

#[test]
fn an_inverse_has_no_needless_minus() {
    let run = Run::default();
    let inverse = |text| parsed(text).unwrap().inverse(&run).unwrap().0.code(true, &run).unwrap();
    assert_eq!(inverse("2 - x,0; 0,x - 3"), ["1 / (2 - x)", "0", "0", "1 / (x - 3)"]);
    let brownian = ["t / (s * (t - s))", "-1 / (t - s)", "-1 / (t - s)", "1 / (t - s)"];
    assert_eq!(inverse("s,s; s,t"), brownian);
}

#[test]
fn the_identities_can_make_a_matrix_singular() {
    for text in ["a,a*b; 1,b", "sqrt(2),2; 1,sqrt(2)", "sin(t),1 - cos(t); 1 + cos(t),sin(t)"] {
        let error = parsed(text).unwrap().inverse(&Run::default()).err().unwrap();
        assert!(error.message.contains("singular"));
    }
}
