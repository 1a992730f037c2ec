# Expects `rank`, the lists of letters `generators` and `word`, and whether to find a `witness`.
LoadPackage("fga", false);;
free := FreeGroup(rank);;
element := letters -> AssocWordByLetterRep(FamilyObj(free.1), letters);;
subgroup := SubgroupNC(free, List(generators, element));;
start := Runtime();;
if witness then
  member := AsWordLetterRepInGenerators(element(word), subgroup) <> fail;;
else
  member := element(word) in subgroup;;
fi;
Print("milliseconds ", Runtime() - start, "\n");
if member then Print("answer reachable\n"); else Print("answer unreachable\n"); fi;
QUIT;
