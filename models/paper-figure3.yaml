# Figure 3 of the paper: two entities, each making one of two commodities at a time.
# The paper leaves the rates open. These make each entity better at one commodity.
commodities: [x, y]
entities:
  - name: 1
    demand: {x: 1, y: 1}
    plans:
      - {name: make-x, output: {x: 4}}
      - {name: make-y, output: {y: 2}}
  - name: 2
    demand: {x: 1, y: 1}
    plans:
      - {name: make-x, output: {x: 2}}
      - {name: make-y, output: {y: 4}}
links: [[1, 2], [2, 1]]
