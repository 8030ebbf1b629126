# The queries whose optima are kept. Each names its input in `graph`.
def names($last; $step): [range($step; $last + 1; $step) | tostring];
def varied($low; $high): $low + (. * . * 37 + . * 11) % 101 % ($high - $low + 1);
def some($last; $step): {customers: names($last; $step), weights: [range($step; $last + 1; $step) | varied(1; 20)]};
def loads: . + {customer_load: [range(.customers | length) | varied(1; 9)]};
def by_site($sites; $low; $step): [$sites | to_entries[] | {key: .value, value: ($low + $step * (.key | varied(0; 9)))}] | from_entries;
def on($graph; queries): [queries] | to_entries[] | {id: "\($graph)-\(.key + 1)", $graph} + .value;
def all_nodes: {customers: "all"};

on("streets";
    some(300; 7) + ({p: 1}, {p: 4}, {p: 6, fixed: ["1", "150"]}, {p: 9, within: 125}, {site_cost: 1500}),
    all_nodes + (
        {p: 5, candidates: names(300; 13)}, {p: 12, cutoff: 60}, {p: 1, utility: "cover:150"}, {p: 8, utility: "cover:90"},
        {p: 6, utility: "linear:80"}, {p: 5, minimize: "worst"}, {minimize: "sites", within: 100},
        {minimize: "sites", within: 80, cover_share: 0.75}),
    (some(300; 7) | loads) + {candidates: names(300; 19)} + ({p: 5, site_capacity: 46}, {site_cost: 2500, site_capacity: 40}),
    some(300; 37) + ({p: 1, alpha: 40}, {p: 1, radius: 120}),
    some(300; 7) + {p: 1, alpha: 150, beta: 2, candidates: names(300; 3)}),

on("arcs";
    some(150; 4) + (
        {p: 1}, {p: 5}, {p: 5, direction: "from-site"}, {p: 4, fixed: ["7"], cutoff: 120}, {p: 4, utility: "exp:80"},
        {site_cost: 900, fixed: ["7", "8"], direction: "from-site"}, {p: 3, minimize: "worst", direction: "from-site"},
        {minimize: "sites", within: 110.05, cover_share: 0.9, fixed: ["7"]}),
    all_nodes + (
        {p: 7, utility: "cover:100.05", direction: "from-site"}, {p: 10, minimize: "worst", fixed: ["7", "8"]},
        {minimize: "sites", within: 90.05}),
    (some(150; 4) | loads) + {p: 4, candidates: names(150; 11), site_capacity: 36, cutoff: 200}),

on("points";
    all_nodes + (
        {p: 1}, {p: 10}, {p: 7, utility: "linear:120", fixed: ["3"]}, {p: 12, within: 100}, {p: 6, minimize: "worst"},
        {minimize: "sites", within: 75}),
    some(100; 2) + (
        {p: 5, utility: "exp:100", cutoff: 150}, {p: 5, utility: "cover:100", site_cost: by_site(names(100; 1); 5; 3)},
        {minimize: "sites", within: 70, cover_share: 0.8}),
    (some(100; 2) | loads) + {candidates: names(100; 7)} + ({p: 5, site_capacity: 54}, {p: 4, site_capacity: 45, utility: "cover:130"})),

(names(24; 1) | map("s" + .)) as $sites | on("table";
    all_nodes + (
        {p: 3}, {p: 7}, {site_cost: by_site($sites; 200; 20)}, {p: 5, utility: "cover:50"}, {p: 5, minimize: "worst"},
        {minimize: "sites", within: 90}, {minimize: "sites", within: 60, cover_share: 0.875}),
    some(100; 2) + ({p: 6, fixed: ["s1"], within: 140}, {p: 4, cutoff: 100, within: 80}),
    (some(100; 3) | loads) + {site_cost: by_site($sites; 600; 50), site_capacity: by_site($sites; 20; 3)})
