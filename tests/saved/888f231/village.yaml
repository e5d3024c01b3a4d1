entities:
  - {name: mill, supply: 6}
  - {name: village, demand: 1}
links: [{name: line, from: mill, to: village, capacity: 5}]
investments:
  - {name: turbine, cost: 1, adds: {village.supply: 1}}
