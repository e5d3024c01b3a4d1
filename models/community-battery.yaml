# A community with solar roofs and a battery, over a day in which the grid's price changes.
# Rates are kW and rows are hours, so sizes are kWh. Its rows: coopnet example community-battery --rows
version: 3
relay: true
entities:
  - {name: school, shortage_price: 0.32, surplus_price: 0.07}
  - {name: bakery, shortage_price: 0.32}
  - {name: flats, shortage_price: 0.32}
  - name: barn
    shortage_price: 0.32
    surplus_price: 0.07
    storage: {size: 60, power: 12, charge_efficiency: 0.95, discharge_efficiency: 0.95}
links: all
