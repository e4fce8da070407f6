//! Everything that the page may ask for. Each command is the method of the same name, run off the UI thread.

use std::sync::Arc;

use keyloupe_workbench::endpoints::{
    Endpoint, EndpointChoice, FetchedToken, IntegrationReport, IntegrationRequest, SavedEndpoint, SendPlan,
    SendRequest, Sent,
};
use keyloupe_workbench::inspect::{InspectRequest, Inspection};
use keyloupe_workbench::keys::{ExportRequest, ImportRequest, Imported, KeyFileView, KeyView, Rotated};
use keyloupe_workbench::logs::{Export, LogHandle, ScanProgress, ScanRequest, ScanSummary};
use keyloupe_workbench::pods::{
    AccountRow, AccountView, AddedPod, Change, Changed, LoginReport, NewPod, Plan, PodView,
};
use keyloupe_workbench::sign::{Preview, SignRequest, Signed};
use keyloupe_workbench::{
    Content, Failure, FileHandle, KeyInput, ProfileList, Result, SecretText, StoreStatus,
};
use tauri::State;

use crate::desktop::Desktop;

macro_rules! commands {
    ($($name:ident($($argument:ident: $kind:ty),*) -> $result:ty;)*) => {
        $(
            #[tauri::command(rename_all = "snake_case")]
            async fn $name(desktop: State<'_, Arc<Desktop>>, $($argument: $kind),*) -> Result<$result> {
                let desktop = Arc::clone(&desktop);
                off_thread(move || desktop.$name($($argument),*)).await
            }
        )*

        pub fn handler() -> impl Fn(tauri::ipc::Invoke) -> bool + Send + Sync + 'static {
            tauri::generate_handler![$($name),*]
        }

        #[cfg(test)]
        pub fn describe(bindings: &mut crate::bindings::Bindings) {
            $(
                let arguments = vec![$((stringify!($argument), bindings.name_of::<$kind>())),*];
                bindings.command::<$result>(stringify!($name), arguments);
            )*
        }
    };
}

commands! {
    choose_file(title: String) -> Option<FileHandle>;
    identify(file: FileHandle) -> Content;
    copy_text(text: String) -> ();
    paste_text() -> String;

    store_status() -> StoreStatus;
    use_passphrase(passphrase: SecretText) -> StoreStatus;
    lock_store() -> StoreStatus;

    list_profiles() -> ProfileList;
    inspect(request: InspectRequest) -> Inspection;
    claims_template(profile: Option<String>) -> String;
    preview(request: SignRequest) -> Preview;
    sign(request: SignRequest) -> Signed;

    forget_fetched_keys(url: String) -> ();
    trust_for_address(url: String, sha256: String) -> ();
    plan_send(request: SendRequest) -> SendPlan;
    send_token(request: SendRequest) -> Sent;
    copy_as_curl(request: SendRequest) -> ();
    fetch_token(endpoint: EndpointChoice) -> FetchedToken;
    test_integration(request: IntegrationRequest) -> IntegrationReport;
    list_endpoints() -> Vec<SavedEndpoint>;
    save_endpoint(name: String, endpoint: Endpoint) -> SavedEndpoint;
    remove_endpoint(name: String) -> ();

    choose_log() -> Option<LogHandle>;
    file_as_log(file: FileHandle) -> LogHandle;
    scan(request: ScanRequest) -> ScanSummary;
    scan_progress() -> ScanProgress;
    cancel_scan() -> ();
    scanned_token(example: usize) -> String;
    export_scan_as(export: Export) -> Option<String>;

    list_keys() -> Vec<KeyView>;
    list_sample_keys() -> Vec<KeyView>;
    generate_key(name: String, key_type: String) -> KeyView;
    describe_key_file(key: KeyInput) -> KeyFileView;
    import_key(request: ImportRequest) -> Imported;
    rename_key(id: String, name: String) -> KeyView;
    rotate_key(id: String, grace: String) -> Rotated;
    retire_key(id: String) -> KeyView;
    delete_key(id: String) -> ();
    public_text(request: ExportRequest) -> String;
    export_key_as(request: ExportRequest) -> Option<String>;

    list_pods() -> Vec<PodView>;
    add_pod(name: String, pod: NewPod) -> AddedPod;
    remove_pod(pod: String) -> ();
    set_pod_login(pod: String, username: String, key: String) -> PodView;
    trust_authority(pod: String, sha256: String) -> PodView;
    use_session_token(pod: String, token: SecretText) -> ();
    log_in(pod: String) -> LoginReport;
    test_login(pod: String, username: String, key: String) -> LoginReport;
    list_accounts(pod: String) -> Vec<AccountRow>;
    show_account(pod: String, account: String) -> AccountView;
    plan_change(pod: String, account: String, change: Change) -> Plan;
    apply_change(pod: String, account: String, change: Change, confirmed: String) -> Changed;
    start_practice() -> PodView;
    advance_practice_clock(by: String) -> ();
    reset_practice() -> PodView;
}

async fn off_thread<T: Send + 'static>(work: impl FnOnce() -> Result<T> + Send + 'static) -> Result<T> {
    let stopped =
        |_| Failure::unavailable("internal", "This stopped unexpectedly, which is a fault in Keyloupe.");
    tauri::async_runtime::spawn_blocking(work).await.map_err(stopped)?
}
