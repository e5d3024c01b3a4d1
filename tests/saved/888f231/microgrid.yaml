# A meshed island microgrid, whose cables have limits and losses.
# Rates are kW. Every site passes power on, and the diesel set is costed by the hour.
version: 2
relay: true
undirected: true
entities:
  - {name: wind, supply: 140, x: 0, y: 3}
  - {name: solar, supply: 60, x: 4, y: 4}
  - {name: junction, x: 2, y: 2}
  - {name: village, demand: 90, shortage_price: 0.9, x: 4, y: 2}
  - {name: clinic, demand: 25, shortage_price: 2, x: 5, y: 0.5}
  - name: fishery
    demand: 70
    plans: [{name: diesel, output: 80, cost: 32}]
    x: 1
    y: 0
links:
  - {from: wind, to: junction, capacity: 100, efficiency: 0.97}
  - {from: wind, to: fishery, capacity: 30, efficiency: 0.95}
  - {from: solar, to: village, capacity: 80, efficiency: 0.99}
  - {from: junction, to: village, capacity: 60, efficiency: 0.98}
  - {from: junction, to: fishery, capacity: 50, efficiency: 0.98}
  - {from: village, to: clinic, capacity: 40, efficiency: 0.99}
  - {from: fishery, to: clinic, capacity: 15, efficiency: 0.94}
