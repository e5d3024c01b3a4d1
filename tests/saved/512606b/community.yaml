# An energy community pools its roofs, and trades with the grid at 0.32 and 0.07.
# Rates are kWh in a midday hour. The council owns two of the sites, so they are one player.
version: 2
entities:
  - {name: school, owner: council, demand: 12, supply: 30, shortage_price: 0.32, surplus_price: 0.07}
  - {name: library, owner: council, demand: 6, shortage_price: 0.32}
  - {name: bakery, demand: 22, supply: 4, shortage_price: 0.32, surplus_price: 0.07}
  - {name: flats, demand: 15, shortage_price: 0.32}
  - {name: barn, demand: 2, supply: 11, shortage_price: 0.32, surplus_price: 0.07}
  - name: dairy
    demand: 9
    plans: [{name: biogas, output: 12, cost: 2.4}]
    shortage_price: 0.32
    surplus_price: 0.07
links: all
