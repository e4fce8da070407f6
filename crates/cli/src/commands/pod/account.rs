//! Showing an account, and confirming a change to it.

use keyloupe_workbench::pods::{AccountView, Change, Changed, Plan, SlotView, Slots};
use keyloupe_workbench::{Fingerprint, Result, Workbench};
use serde_json::{Value, json};

use crate::terminal::{Status, Terminal, table};

pub fn confirm_and_apply(
    workbench: &Workbench,
    terminal: &Terminal,
    pod: String,
    account: &str,
    change: Change,
) -> Result<Changed> {
    let plan = workbench.plan_change(pod.clone(), account.to_owned(), change.clone())?;
    terminal.note(describe_plan(&plan).trim_end());
    // An extension takes nothing away, so a script needs no --yes for it.
    if !matches!(change, Change::Extend) || terminal.is_interactive() {
        terminal.confirm(&plan.title)?;
    }
    workbench.apply_change(pod, plan.account, change, plan.basis)
}

pub fn print(terminal: &Terminal, changed: &Changed) -> Result<Status> {
    terminal.notes(&changed.notes);
    terminal.result(&json(&changed.account), format!("{}\n{}", changed.summary, text(&changed.account)))
}

pub fn json(account: &AccountView) -> Value {
    json!({
        "id": account.id.parse::<i64>().ok(),
        "username": account.username,
        "current": account.slots.current,
        "previous": account.slots.previous,
        "disabled": account.disabled,
        "last_login": account.last_login,
        "rotation": account.rotation,
    })
}

pub fn text(account: &AccountView) -> String {
    let disabled = if account.disabled { ", disabled" } else { "" };
    let rotation =
        account.rotation.as_ref().map(|it| format!("Rotation: {}\n", it.message)).unwrap_or_default();
    format!("{} (id {}{disabled})\n{}{rotation}", account.username, account.id, slots(&account.slots))
}

fn describe_plan(plan: &Plan) -> String {
    let consequences: String = plan.consequences.iter().map(|it| format!("- {}\n", it.text)).collect();
    format!("Now\n{}Afterwards\n{}{consequences}", slots(&plan.before), slots(&plan.after))
}

fn slots(slots: &Slots) -> String {
    table(
        [("  current", &slots.current), ("  previous", &slots.previous)]
            .map(|(name, slot)| [name.to_owned(), slot.as_ref().map_or("none".to_owned(), describe_slot)]),
    )
}

fn describe_slot(slot: &SlotView) -> String {
    let fingerprint =
        slot.spki_sha256.as_ref().and_then(|it| it.parse::<Fingerprint>().ok()).map(|it| it.short());
    let held = match &slot.held {
        Some(held) if held.private => format!("held as “{}”", held.name),
        Some(held) => format!("public half held as “{}”", held.name),
        None => "not held here".to_owned(),
    };
    let facts = [Some(slot.type_name.clone()), fingerprint, Some(held), slot.ends.clone()];
    facts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
}
