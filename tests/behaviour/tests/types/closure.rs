use topo::{Json, topology};

#[derive(serde::Serialize, serde::Deserialize)]
struct Purchase {
    cents: i64,
}

topology! {
    const NO_SUCH_FIELD: Topology = {
        stream::<String, Json<Purchase>>("in").filter(|_, purchase| purchase.euros > 0).to("out");
    };

    const NOT_A_PREDICATE: Topology = {
        stream::<String, Json<Purchase>>("in").filter(|_, purchase| purchase.cents).to("out");
    };

    const WRONG_TOTAL: Topology = {
        stream::<String, i64>("in").group_by_key().aggregate(String::new, |_, cents, _| *cents);
    };

    const TOO_FEW_PARAMETERS: Topology = {
        stream::<String, i64>("in").filter(|_| true).to("out");
    };
}

fn main() {}
