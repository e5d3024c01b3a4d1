version: 2
entities:
- name: a
  shortage_price: 0.3
  surplus_price: 0.08
- name: b
  shortage_price: 0.3
  surplus_price: 0.08
links: all
