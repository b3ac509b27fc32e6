use topo::topology;

topology! {
    const VARIABLES: Description = {
        let clicks = stream("clicks");
        click.to("out");
        click.to("again");
        stream("views").join(users, _);
        builder.stream("in");
    };

    const BRANCHES: Description = {
        let [big, small] = stream("a").split().branch(_).branch(_).default_branch();
        big.merge(small).to("out");
        let [open] = stream("b").split().branch(_);
        let [whole] = stream("c");
        let split = stream("d").split();
        split.default_branch();
        split.branch(_);
    };
}

fn main() {}
