//! The service worker: when the app is ready for use offline, and when an update waits for the user.

use crate::browser::{Attempt, attempt, build_folder, listen, property};
use crate::state::{STATE, tell, withdraw};
use icesonde::screen::Tone;
use js_sys::{Array, Promise};
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{
    Event, MessageChannel, ServiceWorker, ServiceWorkerRegistration, ServiceWorkerState,
};

const NOT_READY: &str = "Icesonde will not start offline: the browser has lost some of its files, and they could not be fetched. Open it once more with a network.";

/// True if the worker has all its files, and has done what the message asks. web/service/sw.ts has the messages.
async fn ask(worker: &ServiceWorker, message: &str) -> Attempt<bool> {
    let channel = MessageChannel::new()?;
    let answer = Promise::new(&mut |resolve, _| {
        channel.port1().set_onmessage(Some(resolve.unchecked_ref()))
    });
    worker.post_message_with_transferable(&message.into(), &Array::of1(&channel.port2()))?;
    Ok(property(&JsFuture::from(answer).await?, "data").is_truthy())
}

/// The app is ready only once the worker has checked its files, and fetched any that are lost.
fn check_files(registration: &ServiceWorkerRegistration) {
    let Some(worker) = registration.active() else {
        return STATE.offline_ready.set(false);
    };
    spawn_local(async move {
        let is_whole = ask(&worker, &build_folder()).await == Ok(true);
        STATE.offline_ready.set(is_whole);
        if is_whole {
            withdraw(NOT_READY);
        } else {
            tell(Tone::Warning, NOT_READY);
        }
    });
}

fn show_update(registration: &ServiceWorkerRegistration) {
    STATE
        .update_waiting
        .set(registration.active().is_some() && registration.waiting().is_some());
}

fn watch(registration: &ServiceWorkerRegistration) {
    if let Some(worker) = registration.installing().or(registration.waiting()) {
        let registration = registration.clone();
        listen(&worker.clone(), "statechange", move |_: Event| {
            show_update(&registration);
            if worker.state() == ServiceWorkerState::Activated {
                check_files(&registration);
            }
        });
    }
    show_update(registration);
}

/// An installed app can stay open for weeks, so its files are also checked when it comes back, or the network does.
fn keep_checking_files(registration: ServiceWorkerRegistration) {
    check_files(&registration);
    let check = move |_: Event| {
        if !document().hidden() {
            check_files(&registration);
        }
    };
    listen(&document(), "visibilitychange", check.clone());
    listen(&window(), "online", check);
}

/// Where there is no service worker, as on plain http, the page never says that it is ready for use offline.
pub fn register() {
    let navigator = window().navigator();
    if property(&navigator, "serviceWorker").is_undefined() {
        return;
    }
    spawn_local(async move {
        let Ok(registration) = JsFuture::from(navigator.service_worker().register("sw.js")).await
        else {
            return;
        };
        let registration: ServiceWorkerRegistration = registration.unchecked_into();
        watch(&registration);
        keep_checking_files(registration.clone());
        listen(&registration.clone(), "updatefound", move |_: Event| {
            watch(&registration)
        });
    });
}

/// Lets the waiting version take over, and reloads this tab alone. Other tabs go on with their own version's files.
pub fn update() {
    async fn switch() -> Attempt {
        let workers = window().navigator().service_worker();
        let registration: ServiceWorkerRegistration =
            JsFuture::from(workers.ready()?).await?.unchecked_into();
        let Some(waiting) = registration.waiting() else {
            return window().location().reload();
        };
        let reload = Closure::once_into_js(|| drop(window().location().reload()));
        workers.set_oncontrollerchange(Some(reload.unchecked_ref()));
        let is_whole = ask(&waiting, "take over").await?;
        if !is_whole {
            workers.set_oncontrollerchange(None);
            return Err("the browser has lost some of its files. Try again with a network".into());
        }
        Ok(())
    }
    attempt("The update could not be started", switch());
}
