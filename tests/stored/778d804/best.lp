\ A hedonic game of 6 agents. `hedonash decode` turns a model into a partition.
\ A model is an individually rational partition.
\ `place V C A...`: if variable V is true, agents A... are in coalition C. Variable 1 is always true.
\ The cheapest model maximises the objective `nash-support`.
\ With a agents positive, ln(product) = 131.157051738000 - a * 20.528481146228 - cost.
\ Logarithms are rounded: the error in ln(product) is at most 3.030e-9.
\ So the cheapest model's ln(product) is within 6.060e-9 of the optimum's.
\ hedonash format 1
\ hedonash target lp
\ hedonash game sha256:b831f992625eb270daa275b4abd3840ee04538cc5c1f47502d570080f3e036f0
\ hedonash game-constraints sha256:97462e840f5828f3a1f81355aba7b73fe2ffae4560780e4cb06d34b6d55186ea
\ hedonash objective nash-support
\ hedonash ignore-friendless false
\ hedonash goal feasible
\ hedonash max-coalitions 3
\ hedonash max-size 3
\ hedonash min-size 2
\ hedonash together 1 2
\ hedonash apart 1 6
\ hedonash variables 12
\ hedonash constraints 24
\ hedonash agent 1 "ann"
\ hedonash agent 2 "Zo\u00eb"
\ hedonash agent 3 "Lee, Cy"
\ hedonash agent 4 "=di"
\ hedonash agent 5 "e \u0022v\u0022"
\ hedonash agent 6 "007"
\ hedonash place 2 1 1 2
\ hedonash place 3 2 1 2 3
\ hedonash place 4 3 3 4
\ hedonash place 5 4 3 4 5
\ hedonash place 6 5 4 5
\ hedonash place 7 6 4 5 6
\ hedonash place 8 7 5 6
\ hedonash end
Minimize
 cost: +2.351375257 x2 +1.203972805 x4 +22.762073368 x5 +1.763588592 x6 +0.628608660 x7 +0.336472236 x8
Subject To
 r1: +1 x1 >= 1
 r2: +1 x2 +1 x3 >= 1
 r3: -1 x2 -1 x3 >= -1
 r4: +1 x2 +1 x3 >= 1
 r5: -1 x2 -1 x3 >= -1
 r6: +1 x3 +1 x4 +1 x5 >= 1
 r7: -1 x3 -1 x4 -1 x5 >= -1
 r8: +1 x4 +1 x5 +1 x6 +1 x7 >= 1
 r9: -1 x4 -1 x5 -1 x6 -1 x7 >= -1
 r10: +1 x5 +1 x6 +1 x7 +1 x8 >= 1
 r11: -1 x5 -1 x6 -1 x7 -1 x8 >= -1
 r12: +1 x7 +1 x8 >= 1
 r13: -1 x7 -1 x8 >= -1
 r14: +1 x2 +1 x3 -1 x9 >= 0
 r15: -1 x2 +1 x9 >= 0
 r16: -1 x3 +1 x9 >= 0
 r17: +1 x4 +1 x5 -1 x10 >= 0
 r18: -1 x4 +1 x10 >= 0
 r19: -1 x5 +1 x10 >= 0
 r20: +1 x6 +1 x7 -1 x11 >= 0
 r21: -1 x6 +1 x11 >= 0
 r22: -1 x7 +1 x11 >= 0
 r23: -1 x8 -1 x9 -1 x10 -1 x11 -1 x12 >= -4
 r24: +1 x12 >= 1
Binary
 x1
 x2
 x3
 x4
 x5
 x6
 x7
 x8
 x9
 x10
 x11
 x12
End
