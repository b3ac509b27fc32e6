use topo::topology;

topology! {
    #[stabel]
    const MISSPELT: Description = {
        stream("in");
    };

    #[derive(Debug)]
    const FOREIGN: Description = {
        stream("in");
    };

    #[stable(true)]
    const ARGUMENTS: Description = {
        stream("in");
    };

    #[stable] #[stable]
    const TWICE: Description = {
        stream("in");
    };

    #[application_id = APP]
    const NOT_LITERAL: Description = {
        stream("in");
    };

    #[optimize(merge_repartition_topic)]
    const OPTIMIZATION: Description = {
        stream("in");
    };

    #[optimize = "all"]
    const MALFORMED: Description = {
        stream("in");
    };

    const STATEMENTS: Description = {
        #[cfg(debug_assertions)]
        stream("a").print();
        #[optimize]
        stream("b");
        #[stabl]
        stream("c");
    };
}

fn main() {}
