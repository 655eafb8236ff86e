(** * Theorems

    Every statement here uses only the words of Definitions.v and, in section 5, of JavaScript.v and Boards.v.
    The proofs are in lemmas/ and program/.

    Sections 1 to 4 hold for any number of robots and any coordinates, and rest on no axiom at all. Section 5 is
    about the program that boards run. It computes in doubles, and so rests on the axioms of Coq's real numbers. *)

From Coq Require Import ZArith List Permutation.
From Gatherbot Require Import Definitions.
From Gatherbot Require Gathering Range Meaning Examples JavaScript Core Boards Running.
Import ListNotations.
Open Scope nat_scope.

(** ** 1. The paper's theorems, for the grid rule *)

(** Frames do not matter. In whatever frame and order a robot sees the others, its answer is the cell that the
    rule gives on the table. So a round has one result, which depends only on who is activated. *)
Theorem answer_is_destination : forall C self g view,
  In self C -> is_view g self C view -> cell_of g self (gatherR2 (cell2_of g) view) = destination C self.
Proof. intros C self g view Hself [Hframe Hview]. now apply Frames.answer_is_destination. Qed.

Theorem round_simplify : forall activated C C',
  round activated C C' <-> C' = table_round activated C.
Proof. exact Frames.round_is_table_round. Qed.

(** All robots that move in a round move to one cell: the target. *)
Theorem same_destination : forall activated C C' i,
  round activated C C' -> i < length C -> position C' i <> position C i -> position C' i = target C.
Proof. exact Frames.mover_reaches_target. Qed.

(** No round makes a bivalent configuration. *)
Theorem never_forbidden : forall activated C C',
  round activated C C' -> ~ bivalent C -> ~ bivalent C'.
Proof. eauto using Rounds.never_bivalent, Frames.round_moves. Qed.

(** A round in which someone moves lowers the measure. *)
Theorem round_lt_config : forall activated C C',
  round activated C C' -> ~ bivalent C -> C' <> C -> lt_config C' C.
Proof. eauto using Rounds.measure_falls, Frames.round_moves. Qed.

(** THE GATHERING THEOREM. From any start that is not bivalent, under any fair demon and in any frames, the robots
    gather and stay gathered. *)
Theorem Gathering_in_R2 : forall d e,
  execution d e -> ~ bivalent (e 0) -> fair (length (e 0)) d -> exists t, gathered_from t e.
Proof. exact Gathering.fair_gathers. Qed.

(** ** 2. Phases, and the number of rounds *)

(** A round keeps the phase, or changes it as the table says. *)
Theorem phase_graph : forall activated C C',
  round activated C C' -> ~ bivalent C ->
  phase_of C' = phase_of C \/ In (phase_of C') (next_phases (phase_of C)).
Proof.
  intros activated C C' Hmoves%Frames.round_moves Hvalid. destruct (Rounds.round_allowed C C' Hmoves Hvalid); tauto.
Qed.

(** The table lists nothing that cannot happen. *)
Theorem phase_graph_is_tight : forall from to,
  In to (next_phases from) ->
  exists activated C C', ~ bivalent C /\ round activated C C' /\ phase_of C = from /\ phase_of C' = to.
Proof. exact Examples.table_is_tight. Qed.

(** If every robot is activated in any [k] rounds in a row, the start's phase bounds the number of rounds. *)
Theorem gathers_by_weight : forall k d e,
  execution d e -> ~ bivalent (e 0) -> fair_within k (length (e 0)) d ->
  gathered_from (S (weight (phase_of (e 0))) * k) e.
Proof. eauto using Gathering.fair_within_gathers. Qed.

(** So [7 k] rounds are always enough, however many robots there are. *)
Theorem gathers_within_7k : forall k d e,
  execution d e -> ~ bivalent (e 0) -> fair_within k (length (e 0)) d -> gathered_from (7 * k) e.
Proof. eauto using Gathering.fair_within_gathers, Gathering.weight_below_seven. Qed.

(** ** 3. Sizes *)

(** The robots never spread out, once 3 cells are allowed for. So a frame that fits the start fits for ever. *)
Theorem views_stay_in_range : forall M d e t g self view,
  (9 <= M)%Z -> execution d e -> within M (e 0) -> is_view g self (e t) view -> within (cell2_of g * M) view.
Proof. exact Range.execution_in_range. Qed.

(** An answer fits the wire's 48, 48 and 32 bits, even before it is put in lowest terms. *)
Theorem answer_fits_wire : forall cell2 view,
  within (sq 32767) view -> In origin view ->
  let '(Answer x y d) := gatherR2 cell2 view in (Z.abs x < 2 ^ 46 /\ Z.abs y < 2 ^ 46 /\ 0 < d < 2 ^ 31)%Z.
Proof. exact Range.answer_fits. Qed.

(** ** 4. An opponent's questions *)

(** *** Can the hypotheses be met? *)

(** Every start has an execution under every demon. [answer_is_destination] shows that no frame is ruled out. *)
Theorem executions_exist : forall d C, exists e, e 0 = C /\ execution d e.
Proof. exact Meaning.execution_exists. Qed.

Theorem fair_demons_exist : forall n, fair_within 1 n fsync /\ fair_within n n (round_robin n).
Proof. split; [apply Meaning.fsync_is_fair|apply Meaning.round_robin_is_fair]. Qed.

Theorem fair_within_is_fair : forall k n d, fair_within k n d -> fair n d.
Proof. exact Meaning.fair_within_is_fair. Qed.

Theorem three_towers_are_not_bivalent : forall C, 3 <= length (towers C) -> ~ bivalent C.
Proof. intros C Hthree Htwo%Meaning.bivalent_two_towers. now apply (Nat.le_ngt _ _) in Htwo. Qed.

(** *** Can the conclusion fail? It does, under a demon that leaves out just one robot. *)

Theorem fairness_is_needed : exists d e,
  execution d e /\ ~ bivalent (e 0) /\ (forall t i, i <> 3 -> d t i = true) /\ forall t, ~ gathered_from t e.
Proof. exact Examples.unfair_stalls. Qed.

(** *** Are the words the paper's? *)

Theorem bivalent_is_forbidden : forall C, bivalent C <-> forbidden C.
Proof. exact Meaning.bivalent_iff_forbidden. Qed.

Theorem fair_is_Fair : forall n d, fair n d <-> Fair n d.
Proof. exact Meaning.fair_iff_Fair. Qed.

Theorem gathered_is_WillGather : forall e, (exists t, gathered_from t e) <-> exists g, WillGather g e.
Proof. exact Meaning.gathered_iff_WillGather. Qed.

Theorem Gathered_is_gathered : forall C, phase_of C = Gathered <-> exists g, gathered_at g C.
Proof. exact Heights.phase_gathered. Qed.

Theorem tallest_is_tallest : forall C t, tallest C = Some t <-> forall p, p <> t -> height C p < height C t.
Proof. exact Heights.tallest_iff. Qed.

(** *** Is the geometry what it claims to be? *)

Open Scope Z_scope.

(** [power] compares a point's distance from the centre with the radius. *)
Theorem power_is_distance : forall f p, den f * power f p = from_centre2 f p - radius2 f.
Proof. intros f p. rewrite Circles.from_centre2_power. ring. Qed.

(** [sec] holds the points, and no circle that does is smaller. Rivals have any rational centre and squared
    radius, and those come as close as one likes to any circle. *)
Theorem sec_is_smallest : forall T, T <> [] ->
  let encloses f := forall p, In p T -> power f p <= 0 in
  0 < den (sec T) /\ encloses (sec T) /\
  forall f, 0 < den f -> encloses f -> radius2 (sec T) * sq (den f) <= radius2 f * sq (den (sec T)).
Proof. exact Meaning.sec_is_least. Qed.

(** A frame puts the robot at the origin and scales all distances alike. *)
Theorem frames_are_similarities : forall g self p q,
  see g self self = origin /\ dist2 (see g self p) (see g self q) = cell2_of g * dist2 p q.
Proof. split; [apply Frames.seen_self|apply Frames.seen_dist2]. Qed.

Theorem nearest_is_nearest : forall n d, 0 < d -> - d < 2 * (d * nearest n d - n) <= d.
Proof. exact Cells.nearest_bounds. Qed.

(** *** Does the rule do what the docs show? A start in each phase, its target, and how many would move. *)

Theorem worked_examples :
  let shows C phase cell count := (phase_of C, target C, Z.of_nat (movers C)) = (phase, cell, count) in
  shows [(5,5); (5,5); (5,5)]                       Gathered (5,5)    0 /\
  shows [(0,0); (0,0); (90,0); (0,70)]              Maj      (0,0)    2 /\
  shows [(0,0); (7,0); (3,0)]                       Dc       (3,0)    2 /\
  shows [(0,0); (101,0); (40,10)]                   Dd       (51,0)   1 /\
  shows [(0,0); (100,0); (50,87)]                   Ec       (50,29)  3 /\
  shows [(0,0); (100,0); (50,87); (40,20)]          Ed       (50,29)  1 /\
  shows [(0,0); (100,0); (50,60)]                   Ic       (50,60)  2 /\
  shows [(0,0); (100,0); (50,120); (50,30)]         Id       (50,120) 1 /\
  shows [(0,0); (40,0); (0,30)]                     Sc       (0,0)    2 /\
  shows [(0,0); (100,0); (30,80); (40,30)]          Sd       (0,0)    1 /\
  shows [(0,0); (100,0); (100,100); (0,100)]        Gc       (50,50)  4 /\
  shows [(0,0); (101,0); (101,61); (0,61); (20,20)] Gd       (51,31)  1.
Proof. vm_compute. repeat split. Qed.

(** ** 5. The bytes that ship *)

Import JavaScript Core Boards.

(** core.js loads with no error. *)
Theorem core_loads : forall turns, exists s, load turns core = Some s /\ is_idle turns s.
Proof. exact Running.loaded_is_idle. Qed.

(** THE CORE IS THE RULE. Given any view that the host can send, in any frame and order, and whatever earlier calls
    left behind, core.js ends with no error and returns the rule's answer in lowest terms. A write to an argument
    would be an error. *)
Theorem core_is_the_rule : forall turns C self g view T s,
  is_ample turns -> In self C -> is_view g self C view -> can_send g view ->
  Permutation T (towers view) -> is_idle turns s ->
  exists s', ask_core turns g view T s = Some (lowest_terms (gatherR2 (cell2_of g) view), s') /\ is_idle turns s'.
Proof. exact Running.core_answers. Qed.

(** So every theorem above about executions holds for robots that run core.js. *)
Theorem core_executes_the_rule : forall turns d e, is_ample turns -> core_execution turns d e -> execution d e.
Proof. exact Running.core_execution_is_execution. Qed.

(** ROBOTS THAT RUN THESE BYTES GATHER, from any start that is not bivalent and under any fair demon. *)
Theorem core_gathers : forall turns d e,
  is_ample turns -> core_execution turns d e -> ~ bivalent (e 0%nat) -> fair (length (e 0%nat)) d ->
  exists t, gathered_from t e.
Proof. intros turns d e Hample Hruns. now apply Gathering_in_R2, (core_executes_the_rule turns). Qed.

(** The hypotheses can be met: up to 64 robots that start within range can be sent their views for ever. *)
Theorem core_executions_exist : forall turns d C,
  is_ample turns -> (length C <= 64)%nat -> within (sq 32767) C -> exists e, e 0%nat = C /\ core_execution turns d e.
Proof. exact Running.core_execution_exists. Qed.

Theorem ample_limits_exist : exists turns, is_ample turns.
Proof. exists (Z.to_nat (2 ^ 160)). unfold is_ample. now rewrite Z2Nat.id. Qed.
