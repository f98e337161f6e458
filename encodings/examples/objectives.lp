\ A hedonic game of 4 agents. `hedonash decode` turns a model into a partition.
\ A model is an individually rational partition in which every counted agent has positive utility.
\ `place V C A...`: if variable V is true, agents A... are in coalition C. Variable 1 is always true.
\ The cheapest model maximises the objective `nash`.
\ ln(product) = 3.583518940000 - cost / 10^5.
\ Unsatisfiable means that no partition has a positive product.
\ Logarithms are rounded: the error in ln(product) is at most 2.020e-9.
\ So the cheapest model's ln(product) is within 4.040e-9 of the optimum's.
\ A solver that works in doubles may lose 1.000e-9 more.
\ hedonash format 3
\ hedonash target lp
\ hedonash game sha256:27cfbe1ee722b998a5524b21dc3e83f3eb74636f116b3ab34b2827955ad8ac86
\ hedonash game-constraints sha256:8f9b99a262f2e7d6e8dc5fafad05c5d8efd071da726ff66bc510bdfe64192431
\ hedonash objective nash
\ hedonash ignore-friendless false
\ hedonash goal positive
\ hedonash layout coalitions
\ hedonash variables 5
\ hedonash constraints 9
\ hedonash agent 1 "a"
\ hedonash agent 2 "b"
\ hedonash agent 3 "c"
\ hedonash agent 4 "d"
\ hedonash place 2 1 1 2
\ hedonash place 3 2 1 2 3 4
\ hedonash place 4 3 2 3
\ hedonash place 5 4 3 4
\ hedonash end
Minimize
 cost: +109861.2289 x3 +179175.9470 x4
Subject To
 r1: +1 x1 >= 1
 r2: +1 x2 +1 x3 >= 1
 r3: -1 x2 -1 x3 >= -1
 r4: +1 x2 +1 x3 +1 x4 >= 1
 r5: -1 x2 -1 x3 -1 x4 >= -1
 r6: +1 x3 +1 x4 +1 x5 >= 1
 r7: -1 x3 -1 x4 -1 x5 >= -1
 r8: +1 x3 +1 x5 >= 1
 r9: -1 x3 -1 x5 >= -1
Binary
 x1
 x2
 x3
 x4
 x5
End
