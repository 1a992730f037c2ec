\\ Expects `rows` and `entries` for each column, and the right-hand sides `sides`.
A = matrix(#sides[1], #rows);
for (j = 1, #rows, for (k = 1, #rows[j], A[rows[j][k] + 1, j] = entries[j][k]));
start = getwalltime();
solutions = [matsolvemod(A, 0, b~) | b <- sides];
print("milliseconds ", getwalltime() - start);
for (k = 1, #solutions, print("answer ", if (solutions[k] === 0, "unreachable", "reachable")));
quit;
