# Six mobile operators share backhaul with their neighbours, and the south is short.
# Rates are Gbit/s at the busy hour. `coopnet explain` says what would mend it.
entities:
  - {name: north, demand: 20, supply: 45}
  - {name: highlands, demand: 8, supply: 15}
  - {name: capital, demand: 55, supply: 70}
  - {name: valley, demand: 20, supply: 15}
  - {name: coast, demand: 35, supply: 20}
  - {name: islands, demand: 16, supply: 10}
links:
  - [north, highlands]
  - [north, capital]
  - [capital, valley]
  - [valley, coast]
  - [coast, islands]
undirected: true
