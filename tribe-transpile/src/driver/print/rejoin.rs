//! Widens prettyplease's output. Its margin is fixed and narrow, so with long names it gives most
//! arguments a line each, and a statement of the source becomes a column. Only white space, and
//! the commas and braces that wrapping added, are changed.

pub fn rejoin(text: &str, width: usize) -> String {
    let mut lines: Vec<String> = Vec::new();
    // The open brackets, each with its line if it ends that line.
    let mut open: Vec<Option<usize>> = Vec::new();
    let mut in_block_comment = false;
    for line in text.lines() {
        let code = line.trim_start();
        in_block_comment |= code.starts_with("/*");
        if in_block_comment || is_comment(line) {
            in_block_comment &= !code.ends_with("*/");
            lines.push(line.to_owned());
            continue;
        }
        let closed = code
            .starts_with([')', ']', '}', '>'])
            .then(|| open.last().copied())
            .flatten()
            .flatten();
        let closed = closed.filter(|&at| lines[at].ends_with('<') == code.starts_with('>'));
        if closed.is_some() && code.starts_with('>') {
            open.pop();
        }
        match (closed, lines.last_mut()) {
            (Some(at), _) => close(&mut lines, at, line, width),
            (None, Some(last)) if continues(code, last, width) => {
                if !code.starts_with('.') {
                    last.push(' ');
                }
                last.push_str(code);
            }
            _ => lines.push(line.to_owned()),
        }
        for bracket in brackets(code) {
            if matches!(bracket, '(' | '[' | '{') {
                open.push(None);
            } else {
                open.pop();
            }
        }
        if code.ends_with(['(', '[', '{']) {
            open.pop();
        }
        if code.ends_with(['(', '[', '{']) || code.ends_with('<') && !code.ends_with(" <") {
            open.push(Some(lines.len() - 1));
        }
    }
    lines.join("\n") + "\n"
}

/// The brackets of a line of code, outside its literals.
fn brackets(code: &str) -> impl Iterator<Item = char> {
    let mut rest = code.chars();
    std::iter::from_fn(move || {
        loop {
            let next = rest.next()?;
            let is_char = || rest.as_str().starts_with('\\') || rest.clone().nth(1) == Some('\'');
            if next == '"' || next == '\'' && is_char() {
                while rest.find(|&it| it == next || it == '\\')? == '\\' {
                    rest.next();
                }
            } else if "()[]{}".contains(next) {
                return Some(next);
            }
        }
    })
}

fn indentation(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with("//")
}

/// Whether `code` goes on with the expression of the line before, and fits there.
fn continues(code: &str, last: &str, width: usize) -> bool {
    let operators = ["&& ", "|| ", "+ ", "- ", "* ", "/ ", "% ", "== ", "!= ", "^ ", "| "];
    // A block opens on the line of its condition, once that is one line again.
    let opens = code == "{"
        && ["if ", "while ", "match ", "} else if "]
            .iter()
            .any(|it| last.trim_start().starts_with(it))
        && !last.ends_with(['{', '}']);
    (opens || code.starts_with('.') || operators.iter().any(|operator| code.starts_with(operator)))
        && last.len() + code.len() < width
        && !is_comment(last)
}

/// Adds the line that closes the bracket at the end of line `at`, on that line if all of it fits.
fn close(lines: &mut Vec<String>, at: usize, closing: &str, width: usize) {
    let (head, inside) = (&lines[at], &lines[at + 1..]);
    if let Some(joined) = joined(head, inside, closing.trim_start(), width) {
        lines.truncate(at);
        lines.push(joined);
        return;
    }
    if !head.ends_with('{') {
        fill(lines, at + 1, width);
    }
    lines.push(closing.to_owned());
}

fn joined(head: &str, inside: &[String], closing: &str, width: usize) -> Option<String> {
    let mut body = String::new();
    for line in inside {
        if is_comment(line) || head.len() + body.len() + closing.len() > width {
            return None;
        }
        let code = line.trim_start();
        if !body.is_empty() && !code.starts_with('.') {
            body.push(' ');
        }
        body.push_str(code);
    }
    let joined = if let Some(arm) = head.strip_suffix("=> {") {
        let is_value = inside.len() == 1 && closing == "}" && !body.ends_with([';', '}']);
        is_value.then(|| format!("{arm}=> {body},"))?
    } else if let Some(closure) = head.strip_suffix("| {") {
        let is_value =
            inside.len() == 1 && closing.starts_with("})") && !body.ends_with([';', '}']);
        is_value.then(|| format!("{closure}| {body}{}", &closing[1..]))?
    } else if head.ends_with('{') {
        head.ends_with("({").then(|| format!("{head} {body} {closing}"))?
    } else {
        // The comma of a tuple of one must stay, and only a call or a signature is surely not one.
        let before = head[..head.len() - 1].chars().next_back();
        let is_call = before.is_some_and(|it| it.is_alphanumeric() || matches!(it, '_' | '>'));
        let body = match body.strip_suffix(',') {
            Some(bare) if is_call || !head.ends_with('(') => bare,
            _ => &body,
        };
        format!("{head}{body}{closing}")
    };
    (joined.len() <= width).then_some(joined)
}

/// Packs the items of a list, from line `first` on, several to a line.
fn fill(lines: &mut Vec<String>, first: usize, width: usize) {
    let Some(depth) = lines.get(first).map(|line| indentation(line)) else { return };
    let is_item =
        |line: &str| indentation(line) == depth && line.ends_with(',') && !is_comment(line);
    for line in lines.split_off(first) {
        match lines[first..].last_mut() {
            Some(last)
                if is_item(last) && is_item(&line) && last.len() + line.len() - depth < width =>
            {
                last.push_str(&line[depth - 1..]);
            }
            _ => lines.push(line),
        }
    }
}

#[cfg(test)]
mod tests {
    fn rejoin(text: &str) -> String {
        super::rejoin(text, 140)
    }

    #[test]
    fn wrapped_code_goes_back_on_one_line() {
        let wrapped = "fn f(\n    a: A,\n) {\n    g(\n        (\n            a,\n        ),\n    )\n        .h();\n}\n";
        assert_eq!(rejoin(wrapped), "fn f(a: A) {\n    g((a,)).h();\n}\n");
        let arm =
            "match a {\n    1 => {\n        g(a)\n    }\n    _ => {\n        g(a);\n    }\n}\n";
        assert_eq!(rejoin(arm), "match a {\n    1 => g(a),\n    _ => {\n        g(a);\n    }\n}\n");
    }

    #[test]
    fn brackets_in_literals_are_text() {
        let wrapped = "f::<'a>(\n    \"\\\")\",\n    '(',\n    '\\'',\n);\n";
        assert_eq!(rejoin(wrapped), "f::<'a>(\"\\\")\", '(', '\\'');\n");
    }

    #[test]
    fn comments_keep_their_lines() {
        let text = "/// A call: f(\n/// .g()\nenum E {\n    /// )\n    A,\n}\n";
        assert_eq!(rejoin(text), text);
    }
}
