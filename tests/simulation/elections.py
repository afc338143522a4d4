"""A small invented election."""

ELECTION = """META
key;value
num_votes;6
vote_type;approval
PROJECTS
project_id;cost;name;category
1;100;"Trees; many";green
2;200;Café garden;green,culture
3;300;Stage;culture
4;400;Benches;
VOTES
voter_id;vote
a;1,2
b;1,2,3
c;1,4
d;2
e;1,3
f;1,2
"""
