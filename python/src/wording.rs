//! Words the options that the library's messages name as keyword arguments.

use hedonash::{Setting, Suggested};

/// `friend_columns="3-4"`, where the command says `--friend-columns 3-4`.
pub fn keyword(setting: &Setting) -> String {
    let name = if setting.name == "class" { "game_class" } else { setting.name };
    let value = match &setting.value {
        // Only `read` takes a shift, and the game at hand may have been made in another way.
        Suggested::Text(amount) if name == "shift" => {
            return format!("adding {amount} to every value, as `read` does with shift={amount:?}");
        }
        Suggested::Switch(on) => if *on { "True" } else { "False" }.into(),
        Suggested::Text(text) => format!("{text:?}"),
        Suggested::Number(number) => number.clone(),
        Suggested::OneOf([others @ .., last]) => {
            let others = Vec::from_iter(others.iter().map(|word| format!("{word:?}")));
            format!("{} or {last:?}", others.join(", "))
        }
        Suggested::Columns(columns) if let [only] = &columns[..] => format!("{only:?}"),
        Suggested::Columns(columns) => format!("{columns:?}"),
        Suggested::Scale(scale) => {
            let entries = Vec::from_iter(scale.iter().map(|(word, value)| format!("{word:?}: {value}")));
            format!("{{{}}}", entries.join(", "))
        }
        Suggested::Roles(roles) => {
            let entries = Vec::from_iter(roles.iter().map(|(columns, role)| format!("{columns:?}: {role:?}")));
            format!("{{{}}}", entries.join(", "))
        }
        _ => return format!("`{name}`"),
    };
    match setting.command {
        Some(call) => format!("{call}(game, {name}={value})"),
        None => format!("{name}={value}"),
    }
}
