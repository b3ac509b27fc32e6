use std::rc::Rc;

use topo::{Driver, ErrorRecord, OnError, OnProcessingError, Record, topology};

topology! {
    const COPY: Topology = { stream::<String, i64>("in").to("out"); };
}

fn main() {
    let builder = || Driver::builder(&COPY, &());
    let _ = builder().on_production_error(OnProcessingError::Skip);
    let _ = builder().on_error(|_| OnProcessingError::Skip);
    let _ = builder().on_error(|_| OnError::Send(vec![ErrorRecord::new("dead", Record::new("key", (), 0))]));
}

fn shared_between_threads() {
    let shared = Rc::new(1);
    let _ = Driver::builder(&COPY, &()).on_error(move |failure| if failure.retries() < *shared { OnError::Skip } else { OnError::Fail });
}
