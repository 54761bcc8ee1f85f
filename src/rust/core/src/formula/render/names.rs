//! A user's names: read as people mean them, with subscripts and Greek letters, and escaped so that
//! they stay text in every notation, and stay on one line.

use crate::formula::symbolic::is_syntactic;

/// The letters that LaTeX has commands for.
const GREEK: [(&str, char); 34] = [
    ("alpha", 'α'),
    ("beta", 'β'),
    ("gamma", 'γ'),
    ("delta", 'δ'),
    ("epsilon", 'ε'),
    ("zeta", 'ζ'),
    ("eta", 'η'),
    ("theta", 'θ'),
    ("iota", 'ι'),
    ("kappa", 'κ'),
    ("lambda", 'λ'),
    ("mu", 'μ'),
    ("nu", 'ν'),
    ("xi", 'ξ'),
    ("pi", 'π'),
    ("rho", 'ρ'),
    ("sigma", 'σ'),
    ("tau", 'τ'),
    ("upsilon", 'υ'),
    ("phi", 'φ'),
    ("chi", 'χ'),
    ("psi", 'ψ'),
    ("omega", 'ω'),
    ("Gamma", 'Γ'),
    ("Delta", 'Δ'),
    ("Theta", 'Θ'),
    ("Lambda", 'Λ'),
    ("Xi", 'Ξ'),
    ("Pi", 'Π'),
    ("Sigma", 'Σ'),
    ("Upsilon", 'Υ'),
    ("Phi", 'Φ'),
    ("Psi", 'Ψ'),
    ("Omega", 'Ω'),
];

/// The Greek letter that `name` spells or is.
fn greek(name: &str) -> Option<(&'static str, char)> {
    GREEK.into_iter().find(|letter| letter.0 == name || name.chars().eq([letter.1]))
}

/// A name as it is meant.
#[derive(Debug, PartialEq, Eq)]
pub struct Reading<'n> {
    pub stem: &'n str,
    pub letter: Option<(&'static str, char)>,
    pub subscripts: Vec<String>,
}

impl<'n> Reading<'n> {
    pub fn as_typed(name: &'n str, indices: &[u32]) -> Self {
        Self { stem: name, letter: None, subscripts: indices.iter().map(u32::to_string).collect() }
    }

    /// Letters and then numbers (`a11`, `v_1_2`) are a stem and its subscripts. After a Greek stem,
    /// a subscript may be a word too (`sigma_x`). A name that has indices takes no other subscript.
    pub fn new(name: &'n str, indices: &[u32]) -> Self {
        let (stem, rest) = name.split_at(name.find(|c: char| !c.is_alphabetic()).unwrap_or(0));
        let letter = greek(stem);
        let is_subscript = |part: &str| {
            let allowed =
                |c: char| c.is_ascii_digit() || (letter.is_some() && c.is_ascii_alphabetic());
            !part.is_empty() && part.chars().all(allowed)
        };
        let parts = rest.strip_prefix('_').unwrap_or(rest).split('_');
        let is_marked = rest.starts_with('_') || !rest.contains(char::is_alphabetic);
        if indices.is_empty() && !stem.is_empty() && is_marked && parts.clone().all(is_subscript) {
            return Self { stem, letter, subscripts: parts.map(Into::into).collect() };
        }
        Self { letter: greek(name), ..Self::as_typed(name, indices) }
    }
}

fn escape(text: &str, special: impl Fn(char) -> Option<String>) -> String {
    text.chars().map(|c| special(c).unwrap_or_else(|| c.into())).collect()
}

fn code_point(c: char) -> String {
    format!("U+{:04X}", c as u32)
}

pub fn for_code(name: &str) -> String {
    if is_syntactic(name) {
        return name.into();
    }
    let escaped = escape(name, |c| match c {
        '`' | '\\' => Some(format!("\\{c}")),
        _ => c.is_ascii_control().then(|| format!("\\x{:02x}", c as u32)),
    });
    format!("`{escaped}`")
}

pub fn html_text(text: &str) -> String {
    escape(text, |c| match c {
        '<' => Some("&lt;".into()),
        '>' => Some("&gt;".into()),
        '&' => Some("&amp;".into()),
        '"' => Some("&quot;".into()),
        _ => c.is_control().then(|| code_point(c)),
    })
}

pub fn for_html(name: &str) -> String {
    format!("<i>{}</i>", html_text(name))
}

/// Only what pdflatex can set with no further package passes through.
pub fn latex_text(text: &str) -> String {
    escape(text, |c| match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => Some(format!("\\{c}")),
        '\\' => Some("\\textbackslash{}".into()),
        '^' => Some("\\textasciicircum{}".into()),
        '~' => Some("\\textasciitilde{}".into()),
        '<' => Some("\\textless{}".into()),
        '>' => Some("\\textgreater{}".into()),
        '|' => Some("\\textbar{}".into()),
        '×' => Some("\\ensuremath{\\times}".into()),
        ' '..='~' | 'À'..='ÿ' if !"ÐðÞþ".contains(c) => None,
        _ => Some(match GREEK.iter().find(|letter| letter.1 == c) {
            Some((command, _)) => format!("\\ensuremath{{\\{command}}}"),
            None => format!("({})", code_point(c)),
        }),
    })
}

pub fn for_latex(name: &str) -> String {
    let plain = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '.');
    match plain {
        true if name.len() == 1 => name.into(),
        true => format!("\\mathit{{{}}}", latex_text(name)),
        false => format!("\\text{{{}}}", latex_text(name)),
    }
}
