topo::topology! {
    #[lock = "missing.lock"]
    const MISSING: Description = { stream("input").group_by_key().count(); };

    #[lock = "damaged.lock"]
    const DAMAGED: Description = { stream("input").group_by_key().count(); };

    #[lock = "conflicted.lock"]
    const CONFLICTED: Description = { stream("input").group_by_key().count(); };

    #[lock = "newer.lock"]
    const NEWER: Description = { stream("input").group_by_key().count(); };

    #[lock = "."]
    const FOLDER: Description = { stream("input").group_by_key().count(); };
}

fn main() {
    println!("{MISSING}{DAMAGED}{CONFLICTED}{NEWER}{FOLDER}");
}
