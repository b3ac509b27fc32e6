use topo::{Json, Record};

struct NoError;

fn refuse(_: i64) -> Result<i64, NoError> {
    Err(NoError)
}

fn two_parameters(_: &String, _: &i64) -> i64 {
    0
}

topo::topology! {
    const PARAMETERS: Topology = {
        stream::<String, i64>("a").filter(|_, n: &i32| *n > 0).to("a-out");
        stream::<String, i64>("b").group_by_key().aggregate(|| 0_i64, |_, _: String, total| -> i64 { total });
        stream::<String, i64>("c").process(|_| |record: Record<i64, i64>, context| context.forward(record)).to("c-out");
        stream::<Json<i64>, i64>("d").select_key(|key: &i64, _| *key).to("d-out");
        stream::<String, i64>("e", Consumed().timestamp(two_parameters)).to("e-out");
    };

    const ERRORS: Topology = {
        stream::<String, i64>("a").try_map_values(refuse).to("out");
        stream::<String, i64>("b").try_foreach(|_, _| Err(()));
    };

    const TOPICS: Topology = {
        stream::<String, i64>("a").to(|_, n| *n);
        stream::<String, i64>("b").to(|_, n| (*n > 0).then_some("out"));
    };
}

fn main() {}
