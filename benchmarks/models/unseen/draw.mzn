% Data for the models of this folder, from `n` and `seed` alone.
int: n;
int: seed;

% A number in low..high, which depends on the seed, on a stream and on a place in that stream.
function int: draw(int: stream, int: place, int: low, int: high) =
  let { int: x = (seed * 15485863 + stream * 32452843 + place * 104729) mod 1000003 } in
  low + (x * x + 7919 * x) mod 2147483647 div 16 mod (high - low + 1);

function array[int] of int: draws(int: stream, int: count, int: low, int: high) =
  [draw(stream, place, low, high) | place in 1..count];
