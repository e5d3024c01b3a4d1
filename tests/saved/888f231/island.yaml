# An island has outgrown its cable. Should it lay more, or build panels, a turbine or a battery?
# Rates are MW, and every cost is for one day. Its rows: coopnet example island --rows
version: 3
entities:
  - {name: mainland, plans: [{name: gas, output: 10, cost: 900}]}
  - {name: island, relay: true, demand: 4, storage: {size: 0, power: 0, charge_efficiency: 0.9}}
links:
  - {name: cable, from: mainland, to: island, capacity: 2, efficiency: 0.96}
investments:
  - {name: second-cable, cost: 1100, most: 4, adds: {cable.capacity: 1}}
  - {name: panels, cost: 210, most: 20, adds: {island.supply: 1}}
  - {name: turbine, cost: 1500, most: 5, adds: {island.supply: 1}}
  - {name: battery, cost: 260, most: 10, adds: {island.storage.size: 4, island.storage.power: 1}}
