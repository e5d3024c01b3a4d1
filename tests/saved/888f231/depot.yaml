entities:
  - {name: depot, shortage_price: 2, storage: {size: 2, power: 4}}
  - {name: yard, supply: 1, shortage_price: 3}
links: [[yard, depot]]
investments:
  - {name: panel, cost: 5, most: 2, adds: {depot.supply: 1}}
