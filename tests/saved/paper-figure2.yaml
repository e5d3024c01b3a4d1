# Figure 2 of the paper: two entities pool supplies of 2 and 3.
# Entity 1 needs more than it has, so it is sustainable only with help.
entities:
  - {name: 1, demand: 3, supply: 2}
  - {name: 2, demand: 1.5, supply: 3}
links: [[1, 2], [2, 1]]
