# Whom should a help desk hire? Each kind of agent has a wage, and ends each kind of call at its own speed.
# Supply is agents, demand is calls an hour, and a link's efficiency is the calls that an agent ends in an hour.
version: 3
entities:
  - {name: trainees, supply: 2}
  - {name: generalists}
  - {name: specialists}
  - {name: passwords, demand: 85}
  - {name: printers, demand: 33}
  - {name: outages, demand: 9}
links:
  - {from: trainees, to: passwords, efficiency: 12}
  - {from: generalists, to: passwords, efficiency: 15}
  - {from: generalists, to: printers, efficiency: 8}
  - {from: specialists, to: printers, efficiency: 9}
  - {from: specialists, to: outages, efficiency: 4}
investments:
  - {name: trainee, cost: 18, whole: true, adds: {trainees.supply: 1}}
  - {name: generalist, cost: 27, whole: true, adds: {generalists.supply: 1}}
  - {name: specialist, cost: 40, whole: true, adds: {specialists.supply: 1}}
