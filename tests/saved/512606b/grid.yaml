version: 2
commodities:
- k0
- k1
- k2
- k3
relay: true
entities:
- name: e0
  demand:
    k0: 0.2
    k1: 1.98
    k2: 1.34
    k3: 0.88
  plans:
  - name: make-k0
    output:
      k0: 10.75
    cost: 17.43
  - name: make-k1
    output:
      k1: 9.29
      k2: 3.53
    cost: 10.67
  - name: make-k2
    output:
      k2: 15.77
    cost: 2.92
  - name: make-k3
    output:
      k1: 2.99
      k3: 17.99
    cost: 13.44
- name: e1
  demand:
    k0: 0.27
    k1: 1.55
    k2: 0.76
    k3: 1.32
  plans:
  - name: make-k0
    output:
      k0: 12.68
    cost: 3.09
  - name: make-k1
    output:
      k1: 14.5
      k3: 1.13
    cost: 12.08
  - name: make-k2
    output:
      k2: 8.18
    cost: 8.8
  - name: make-k3
    output:
      k3: 12.43
    cost: 15.86
- name: e2
  demand:
    k0: 0.67
    k1: 1.81
    k2: 0.95
    k3: 0.5
  plans:
  - name: make-k0
    output:
      k0: 18.15
    cost: 8.07
  - name: make-k1
    output:
      k1: 12.72
    cost: 16.58
  - name: make-k2
    output:
      k2: 17.41
    cost: 19.97
  - name: make-k3
    output:
      k2: 3.84
      k3: 8.44
    cost: 3.04
- name: e3
  demand:
    k0: 1.49
    k1: 1.2
    k2: 1.7
    k3: 0.28
  plans:
  - name: make-k0
    output:
      k0: 14.81
    cost: 15.56
  - name: make-k1
    output:
      k1: 18.25
    cost: 9.64
  - name: make-k2
    output:
      k2: 18.39
    cost: 14.72
  - name: make-k3
    output:
      k1: 4
      k3: 11.88
    cost: 18.33
- name: e4
  demand:
    k0: 1.14
    k1: 1.45
    k2: 0.27
    k3: 1.4
  plans:
  - name: make-k0
    output:
      k0: 17.83
      k2: 3.06
    cost: 14.61
  - name: make-k1
    output:
      k1: 11.54
      k3: 4.59
    cost: 16.11
  - name: make-k2
    output:
      k2: 15.67
      k3: 4.39
    cost: 3.21
  - name: make-k3
    output:
      k3: 11.35
    cost: 9.05
- name: e5
  demand:
    k0: 1.67
    k1: 1.1
    k2: 1.37
    k3: 0.88
  plans:
  - name: make-k0
    output:
      k0: 8.89
      k3: 4.14
    cost: 12.84
  - name: make-k1
    output:
      k1: 16.06
    cost: 4.45
  - name: make-k2
    output:
      k0: 1.06
      k2: 18.28
    cost: 12.05
  - name: make-k3
    output:
      k1: 3.63
      k3: 19.22
    cost: 18.35
- name: e6
  demand:
    k0: 1.13
    k1: 1.65
    k2: 1.61
    k3: 0.71
  plans:
  - name: make-k0
    output:
      k0: 19.22
    cost: 15.93
  - name: make-k1
    output:
      k1: 8.11
      k3: 4.79
    cost: 17.57
  - name: make-k2
    output:
      k2: 10.64
    cost: 12.49
  - name: make-k3
    output:
      k1: 1.28
      k3: 12.2
    cost: 18.81
- name: e7
  demand:
    k0: 0.43
    k1: 1.61
    k2: 0.85
    k3: 0.28
  plans:
  - name: make-k0
    output:
      k0: 18.33
      k2: 2.82
    cost: 8.08
  - name: make-k1
    output:
      k1: 8.03
    cost: 13.76
  - name: make-k2
    output:
      k0: 1.14
      k2: 14.78
    cost: 14.01
  - name: make-k3
    output:
      k3: 11.62
    cost: 4.7
- name: e8
  demand:
    k0: 0.89
    k1: 1.85
    k2: 0.95
    k3: 1.36
  plans:
  - name: make-k0
    output:
      k0: 9.44
      k2: 1.08
    cost: 1.29
  - name: make-k1
    output:
      k1: 13.75
      k3: 1.56
    cost: 4.78
  - name: make-k2
    output:
      k0: 1.85
      k2: 15.05
    cost: 6.22
  - name: make-k3
    output:
      k3: 18.8
    cost: 14.44
- name: e9
  demand:
    k0: 0.25
    k1: 0.77
    k2: 0.24
    k3: 1.21
  plans:
  - name: make-k0
    output:
      k0: 14.59
      k1: 1.58
    cost: 7.38
  - name: make-k1
    output:
      k1: 15.91
      k2: 1.96
    cost: 3.22
  - name: make-k2
    output:
      k2: 13.19
    cost: 11.44
  - name: make-k3
    output:
      k3: 12.28
    cost: 9.84
- name: e10
  demand:
    k0: 1.21
    k1: 1.92
    k2: 1.67
    k3: 1.02
  plans:
  - name: make-k0
    output:
      k0: 10.99
      k2: 1.82
    cost: 15.43
  - name: make-k1
    output:
      k1: 18.36
    cost: 12.15
  - name: make-k2
    output:
      k2: 12.51
    cost: 13.91
  - name: make-k3
    output:
      k2: 3.68
      k3: 18.57
    cost: 1.62
- name: e11
  demand:
    k0: 0.29
    k1: 1.71
    k2: 0.75
    k3: 1.65
  plans:
  - name: make-k0
    output:
      k0: 16.73
      k1: 2.52
    cost: 5.34
  - name: make-k1
    output:
      k1: 8.97
      k2: 1.39
    cost: 19.78
  - name: make-k2
    output:
      k2: 14.1
    cost: 9.52
  - name: make-k3
    output:
      k2: 1.04
      k3: 19.56
    cost: 18.99
links:
- from: e1
  to: e0
  capacity: 1.67
- from: e4
  to: e0
  capacity: 0.93
- from: e0
  to: e1
  capacity: 2.61
- from: e2
  to: e1
  capacity: 2.72
- from: e5
  to: e1
  capacity: 2.72
- from: e1
  to: e2
  capacity: 2.99
- from: e3
  to: e2
  capacity: 2.49
- from: e6
  to: e2
  capacity: 2.3
- from: e2
  to: e3
  capacity: 2.09
- from: e7
  to: e3
  capacity: 1.8
- from: e0
  to: e4
  capacity: 0.59
- from: e5
  to: e4
  capacity: 1.46
- from: e8
  to: e4
  capacity: 1.01
- from: e1
  to: e5
  capacity: 1.38
- from: e4
  to: e5
  capacity: 0.75
- from: e6
  to: e5
  capacity: 1.02
- from: e9
  to: e5
  capacity: 1.96
- from: e2
  to: e6
  capacity: 2.22
- from: e5
  to: e6
  capacity: 2.79
- from: e7
  to: e6
  capacity: 1.6
- from: e10
  to: e6
  capacity: 2.01
- from: e3
  to: e7
  capacity: 0.99
- from: e6
  to: e7
  capacity: 1.76
- from: e11
  to: e7
  capacity: 0.76
- from: e4
  to: e8
  capacity: 2.9
- from: e9
  to: e8
  capacity: 2.2
- from: e5
  to: e9
  capacity: 1.49
- from: e8
  to: e9
  capacity: 1.25
- from: e10
  to: e9
  capacity: 1.79
- from: e6
  to: e10
  capacity: 1.77
- from: e9
  to: e10
  capacity: 0.54
- from: e11
  to: e10
  capacity: 1.33
- from: e7
  to: e11
  capacity: 2.06
- from: e10
  to: e11
  capacity: 2.73
