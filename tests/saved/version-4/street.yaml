version: 4
relay: true
links: all
peak_price: 4
entities:
  - {name: hall, demand: 2, shortage_price: 0.3, surplus_price: 0.05}
  - {name: flats, demand: 5, shortage_price: 0.3}
investments:
  - {name: panels, cost: 1.2, most: 4, adds: {hall.supply: 1}}
