(** * Robots that run core.js

    [core] is dist/firmware/core.js, in the syntax of JavaScript.v. `npm run proof` writes Core.v from the built
    file at every run. These definitions put it in the place of the rule of Definitions.v. *)

From Coq Require Import ZArith List Permutation.
From Gatherbot Require Import Definitions JavaScript Core.
Import ListNotations.
Open Scope Z_scope.

(** The limits of a view that the host sends. *)
Definition can_send g view :=
  cell2_of g <= 65535 /\ within (sq 32767) view /\
  (length (towers view) <= 64)%nat /\ forall p, (height view p <= 255)%nat.

(** A limit on a loop's turns that the core never meets. All that matters is that there is one. *)
Definition is_ample turns := 2 ^ 160 <= Z.of_nat turns.

(** The state of a board between calls. A shared variable that loading left undefined may hold anything, and so may
    every array. *)
Definition is_idle turns s :=
  exists loaded, load turns core = Some loaded /\ locals s = [] /\
    Forall2 (fun '(x, first) '(y, now) =>
               y = x /\ match first with Some Undefined => now <> None | _ => now = first end)
            (shared loaded) (shared s).

(** The call that a board makes for a view, with its towers in the order [T]. *)
Definition ask_core turns g view (T : list point) :=
  run turns core (map px T) (map py T) (map (fun p => Z.of_nat (height view p)) T) (cell2_of g).

Definition lowest_terms answer :=
  let '(Answer x y d) := answer in let common := Z.gcd (Z.gcd x y) d in [x / common; y / common; d / common].

(** The robot on [p] is sent a view of [C], in any frame and order, runs the core, and goes to [p']. With no answer
    it would stay where it is. *)
Definition runs_core_and_moves turns C p p' :=
  exists g view T s, is_view g p C view /\ can_send g view /\ Permutation T (towers view) /\ is_idle turns s /\
    p' = match ask_core turns g view T s with Some ([x; y; d], _) => cell_of g p (Answer x y d) | _ => p end.

(** As [round] and [execution], with the core in the rule's place. *)
Definition core_round turns (activated : nat -> bool) (C C' : configuration) :=
  length C' = length C /\
  forall i, (i < length C)%nat ->
    if activated i then runs_core_and_moves turns C (position C i) (position C' i) else position C' i = position C i.

Definition core_execution turns (d : demon) (e : nat -> configuration) :=
  forall t, core_round turns (d t) (e t) (e (S t)).
