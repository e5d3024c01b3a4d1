# A message crosses three radio hops. A radio cannot send and receive at once, so links take turns.
# Rates are packets a slot. In each slot one mode of the schedule is on.
version: 3
relay: true
entities:
  - {name: gateway, supply: 5}
  - {name: mast}
  - {name: ridge}
  - {name: hut, demand: 1}
links:
  - {name: first, from: gateway, to: mast, capacity: 3}
  - {name: second, from: mast, to: ridge, capacity: 2}
  - {name: third, from: ridge, to: hut, capacity: 3}
schedules:
  - {name: air, modes: [[first, third], second]}
