(** * Expressions in which rounding could matter

    Each has every operation rounded. Nothing here is trusted: program/ shows that core.js computes these. *)

From Coq Require Import Reals ZArith Bool.
From Gatherbot Require Import Definitions.
From Flocq Require Import Core.
Local Open Scope Z_scope.

(** The nearest IEEE 754 double, ties to even. program/Numbers.v rules out overflow. *)
Definition double (x : R) : R := round radix2 (FLT_exp (-1074) 53) ZnearestE x.

(** A whole number rounds to a whole number, so most of the core never leaves [Z]. *)
Definition rounded (n : Z) : Z := Zfloor (double (IZR n)).
Notation "a ⊕ b" := (rounded (a + b)) (at level 50, left associativity).
Notation "a ⊖ b" := (rounded (a - b)) (at level 50, left associativity).
Notation "a ⊗ b" := (rounded (a * b)) (at level 40, left associativity).

(** JavaScript's [%] is [Z.rem], and is exact. Its [<<] works on the lowest 32 bits, with a sign. *)
Notation "a 'rem' b" := (Z.rem a b) (at level 40, left associativity).
Definition int32 n := (n + 2 ^ 31) mod 2 ^ 32 - 2 ^ 31.
Definition shift_left n bits := int32 (n * 2 ^ bits).

(** For shared/exact.ts. *)
Definition productsSign a b c d :=
  let estimate := a ⊗ b ⊖ c ⊗ d in
  if estimate =? 0 then shift_left ((a rem 512) ⊗ b ⊖ (c rem 512) ⊗ d) 23 else estimate.

(** For shared/exact.ts. *)
Definition exactSign a b c d e f :=
  let estimate := a ⊗ b ⊕ c ⊗ d ⊖ e ⊗ f in
  let m := 2 ^ 25 in
  if 5 * 10 ^ 13 <? estimate ⊗ estimate then estimate
  else shift_left ((a rem m) ⊗ (b rem m) ⊕ (c rem m) ⊗ (d rem m) ⊖ (e rem m) ⊗ (f rem m)) 7.

(** For shared/target.ts. *)
Definition equilateral_test cell2 lo hi :=
  let spread := hi ⊖ lo in
  (768 ⊗ cell2 <=? lo) && (spread ⊗ spread <=? 48 ⊗ cell2 ⊗ lo).

(** For shared/target.ts. *)
Definition clearly_off_centre cell2 f (p : point) :=
  let u := den f ⊗ px p ⊖ nx f in u ⊗ u > cell2 ⊗ den f ⊗ den f.
Definition centre_test cell2 f (p : point) :=
  let u := den f ⊗ px p ⊖ nx f in
  let v := den f ⊗ py p ⊖ ny f in
  let h := den f / 2 in
  exactSign u u v v (3 ⊗ cell2 ⊗ h) h <=? 0.

(** A centre's numerators, from a chord and the cotangent [dot / cross] of its angle. *)
Definition numerators dot cross (p d : point) :=
  (cross ⊗ (2 ⊗ px p ⊕ px d) ⊖ dot ⊗ py d, cross ⊗ (2 ⊗ py p ⊕ py d) ⊕ dot ⊗ px d).

(** The sizes of a centre's three numbers and of a tower's two. *)
Definition core_range f (p : point) :=
  Z.abs (den f) <= 2 ^ 31 /\ Z.abs (nx f) <= 2 ^ 47 /\ Z.abs (ny f) <= 2 ^ 47 /\
  Z.abs (px p) <= 2 ^ 15 /\ Z.abs (py p) <= 2 ^ 15.

(** [p] is at most 32,767 from the centre. *)
Definition near_centre f p := from_centre2 f p <= sq 32767 * sq (den f).

Local Open Scope R_scope.

(** The filter that spares most towers the exact test. [cross] is half of [den], and [on_it] is (px, py). *)
Definition float_offset (x n d : Z) := double (IZR x - double (double (IZR n / (IZR d / 2)) / 2)).
Definition float_dist2 f (p : point) :=
  let x := float_offset (px p) (nx f) (den f) in
  let y := float_offset (py p) (ny f) (den f) in
  double (double (x * x) + double (y * y)).
Definition clearly_inside f on_it p := float_dist2 f p < double (float_dist2 f on_it - 1).
Definition clearly_outside f on_it p := float_dist2 f p > double (double (float_dist2 f on_it - 1) + 2).

(** The exact squared distance of [p] from the centre. *)
Definition true_dist2 f p := IZR (from_centre2 f p) / IZR (sq (den f)).
