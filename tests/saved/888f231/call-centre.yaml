# Three teams of agents answer three kinds of call, each at its own speed.
# Supply is agents, demand is calls an hour, and a link's efficiency is the calls that an agent ends in an hour.
version: 2
entities:
  - {name: juniors, supply: 8}
  - {name: seniors, supply: 5}
  - {name: engineers, supply: 3}
  - {name: orders, demand: 70}
  - {name: billing, demand: 40}
  - {name: faults, demand: 14}
links:
  - {from: juniors, to: orders, efficiency: 10}
  - {from: juniors, to: billing, efficiency: 6}
  - {from: seniors, to: orders, efficiency: 12}
  - {from: seniors, to: billing, efficiency: 10}
  - {from: seniors, to: faults, efficiency: 3}
  - {from: engineers, to: faults, efficiency: 5}
