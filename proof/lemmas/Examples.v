(** * Worked examples, which Coq computes *)

From Gatherbot Require Export Meaning.
Open Scope Z_scope.

(** A test that is enough for "not bivalent". *)
Definition surely_valid C := match tallest C with Some _ => true | None => (2 <? length (towers C))%nat end.

Lemma surely_valid_sound C : surely_valid C = true -> ~ bivalent C.
Proof.
  unfold surely_valid. intros Htest Hbivalent. rewrite bivalent_no_tallest, Nat.ltb_lt in Htest by assumption.
  apply bivalent_two_towers in Hbivalent. lia.
Qed.

(** ** Each change of phase in the table happens *)

(** A start, and the robots that are activated. *)
Definition played (C : configuration) robots := (C, fun i => existsb (Z.eqb (Z.of_nat i)) robots).

Definition witnesses := [
  played [(5,5); (2,3); (2,3)] [0]; (* Maj to Gathered *)
  played [(0,0); (7,0); (3,0)] [0]; (* Dc to Maj *)
  played [(0,0); (7,0); (3,0)] [0; 1]; (* Dc to Gathered *)
  played [(0,0); (7,0); (3,0); (4,0)] [2]; (* Dd to Maj *)
  played [(0,0); (1,0); (4,4)] [1]; (* Dd to Dc *)
  played [(0,0); (100,0); (50,87)] [0; 1]; (* Ec to Maj *)
  played [(0,0); (100,0); (50,87)] [0]; (* Ec to Dd *)
  played [(0,0); (100,0); (50,87)] [0; 1; 2]; (* Ec to Gathered *)
  played [(0,0); (100,0); (50,87); (50,29); (41,21)] [4]; (* Ed to Maj *)
  played [(0,0); (100,0); (50,87); (41,21)] [3]; (* Ed to Ec *)
  played [(4,2); (3,4); (2,2)] [0]; (* Ic to Maj *)
  played [(4,2); (3,4); (2,2)] [0; 2]; (* Ic to Gathered *)
  played [(0,0); (100,0); (50,120); (50,30)] [3]; (* Id to Maj *)
  played [(0,0); (0,0); (100,0); (100,0); (50,120); (50,30)] [5]; (* Id to Ic *)
  played [(4,5); (3,0); (1,1)] [0]; (* Sc to Maj *)
  played [(4,5); (3,0); (1,1)] [0; 1]; (* Sc to Gathered *)
  played [(0,0); (100,0); (30,80); (40,30)] [3]; (* Sd to Maj *)
  played [(0,0); (100,0); (100,0); (30,80); (30,80); (40,30)] [5]; (* Sd to Sc *)
  played [(3,4); (3,2); (1,1); (1,5)] [0; 1]; (* Gc to Maj *)
  played [(0,0); (0,0); (2,2); (2,2); (2,0); (0,2)] [4; 5]; (* Gc to Dc *)
  played [(3,4); (3,2); (1,1); (1,5)] [2]; (* Gc to Dd *)
  played [(21,12); (0,-23); (1,24); (-20,12)] [2]; (* Gc to Ec *)
  played [(24,-23); (-33,4); (33,4); (32,9)] [1]; (* Gc to Ed *)
  played [(0,0); (0,0); (2,0); (2,0); (2,2); (0,2)] [4; 5]; (* Gc to Ic *)
  played [(5,1); (2,2); (5,2); (4,3)] [2]; (* Gc to Id *)
  played [(0,0); (0,0); (3,0); (3,0); (3,4); (0,4)] [4; 5]; (* Gc to Sc *)
  played [(3,4); (3,2); (1,1); (1,5)] [0]; (* Gc to Sd *)
  played [(3,4); (3,2); (1,1); (1,5)] [0; 1; 2; 3]; (* Gc to Gathered *)
  played [(0,0); (101,0); (101,61); (0,61); (20,20); (51,31)] [4]; (* Gd to Maj *)
  played [(5,3); (2,1); (3,4); (5,1); (4,4)] [0] (* Gd to Gc *)
].

Definition outcome '(C, activated) := (surely_valid C, phase_of C, phase_of (table_round activated C)).

Lemma all_witnessed from to : In to (next_phases from) -> In (true, from, to) (map outcome witnesses).
Proof.
  eassert (map outcome witnesses = _) as -> by (vm_compute; reflexivity). revert to. apply Forall_forall.
  destruct from; repeat apply Forall_cons; try apply Forall_nil; repeat (apply in_eq || apply in_cons).
Qed.

Theorem table_is_tight from to : In to (next_phases from) ->
  exists activated C C', ~ bivalent C /\ round activated C C' /\ phase_of C = from /\ phase_of C' = to.
Proof.
  intros ([C activated] & [= Hvalid Hfrom Hto] & _)%all_witnessed%in_map_iff.
  exists activated, C, (table_round activated C). rewrite round_is_table_round. auto using surely_valid_sound.
Qed.

(** ** A triangle waits for ever for the robot inside it *)

Theorem unfair_stalls :
  exists d e, execution d e /\ ~ bivalent (e 0%nat) /\ (forall t i, i <> 3%nat -> d t i = true) /\
              forall t, ~ gathered_from t e.
Proof.
  exists (fun _ i => negb (i =? 3)%nat), (fun _ => [(0,0); (100,0); (30,80); (40,30)]). split; [|split; [|split]].
  - intros t. now apply round_is_table_round.
  - now apply surely_valid_sound.
  - intros _ i Hi. now apply negb_true_iff, Nat.eqb_neq.
  - intros t [g Hg]. specialize (Hg t (le_n t)).
    enough ((0,0) = (100,0)) by discriminate. now rewrite (Hg (0,0)), (Hg (100,0)) by listed.
Qed.
