"""Greedy delivery: xorcast run --program greedy='python3 greedy.py' --against ahglc"""

import json
import sys
from collections import defaultdict

for line in sys.stdin:
    instance = json.loads(line)
    cachers, wanters = defaultdict(set), defaultdict(set)  # sets of users, by (file, packet)
    for number, user in enumerate(instance["users"]):
        for file, held in enumerate(user["cache"]):
            for packet in held:
                cachers[file, packet].add(number)
        for packet in set(range(instance["packets"])) - set(user["cache"][user["demand"]]):
            wanters[user["demand"], packet].add(number)

    code, left = [], sorted(wanters, key=lambda pair: (len(cachers[pair]), pair))
    while left:
        xor, fitting = [], left
        while fitting:
            xor.append(fitting[0])
            # Packets can share an XOR if whoever wants one of them caches all the others.
            wanting, caching = wanters[fitting[0]], cachers[fitting[0]]
            fitting = [pair for pair in fitting if wanting <= cachers[pair] and wanters[pair] <= caching]
        code.append(xor)
        left = [pair for pair in left if pair not in xor]
    print(json.dumps({"transmissions": code}), flush=True)
