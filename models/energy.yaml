# Five sites share electricity over private cables.
# Rates are MWh an hour. Solar and wind are free supply; generators are plans, costed by the hour.
entities:
  - name: hospital
    demand: 6
    supply: 1
    plans: [{name: diesel, output: 6, cost: 1500}]
  - name: campus
    demand: 4
    supply: 2.5
    plans: [{name: gas-turbine, output: 5, cost: 450}]
  - name: farm
    demand: 1
    supply: 0.5
    plans: [{name: biogas, output: 3, cost: 360}]
  - name: data-centre
    demand: 5
    supply: 1
    plans: [{name: fuel-cell, output: 3, cost: 540}]
    shortage_price: 300 # Alone it falls 1 MWh short, and buys that from the grid.
  - name: harbour
    demand: 2
    supply: 7
links:
  - [harbour, data-centre]
  - [harbour, hospital]
  - [harbour, farm]
  - [campus, hospital]
  - [campus, data-centre]
  - [farm, campus]
  - [harbour, campus]
