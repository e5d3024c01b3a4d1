# Nash's own example of barter (The Bargaining Problem, 1950). The gains are 12 and 5.
# Each wants the other's goods. Doing without a good, or giving it away, costs its utility.
commodities: [book, whip, ball, bat, box, pen, toy, knife, hat]
entities:
  - name: Bill
    demand: {pen: 1, toy: 1, knife: 1, hat: 1}
    plans:
      - {name: book, output: {book: 10}, cost: 20}
      - {name: whip, output: {whip: 10}, cost: 20}
      - {name: ball, output: {ball: 10}, cost: 20}
      - {name: bat, output: {bat: 10}, cost: 20}
      - {name: box, output: {box: 10}, cost: 40}
      - {name: pen, output: {pen: 10}, cost: 100}
      - {name: toy, output: {toy: 10}, cost: 40}
      - {name: knife, output: {knife: 10}, cost: 60}
      - {name: hat, output: {hat: 10}, cost: 20}
  - name: Jack
    demand: {book: 1, whip: 1, ball: 1, bat: 1, box: 1}
    plans:
      - {name: book, output: {book: 10}, cost: 40}
      - {name: whip, output: {whip: 10}, cost: 20}
      - {name: ball, output: {ball: 10}, cost: 10}
      - {name: bat, output: {bat: 10}, cost: 20}
      - {name: box, output: {box: 10}, cost: 10}
      - {name: pen, output: {pen: 10}, cost: 10}
      - {name: toy, output: {toy: 10}, cost: 10}
      - {name: knife, output: {knife: 10}, cost: 20}
      - {name: hat, output: {hat: 10}, cost: 20}
links: all
