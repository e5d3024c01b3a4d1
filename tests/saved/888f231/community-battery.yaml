# A community with solar roofs and a battery, over a day in which the grid's price changes.
# Rates are the day's means in kW, and sizes are kWh. Its hours: coopnet example community-battery --rows
version: 3
relay: true
entities:
  - {name: school, demand: 3.7, supply: 8.9, shortage_price: 0.32, surplus_price: 0.07}
  - {name: bakery, demand: 4.7, shortage_price: 0.32}
  - {name: flats, demand: 6.3, shortage_price: 0.32}
  - name: barn
    demand: 1
    supply: 4.4
    shortage_price: 0.32
    surplus_price: 0.07
    storage: {size: 60, power: 12, charge_efficiency: 0.95, discharge_efficiency: 0.95}
links: all
