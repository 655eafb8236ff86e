(** * Theorems

    Every statement here uses only the words of Definitions.v. The proofs are in lemmas/.

    Sections 1 to 4 hold for any number of robots and any coordinates, and rest on no axiom at all. Section 5 is
    about doubles, and rests on the axioms of Coq's real numbers. *)

From Coq Require Import Reals ZArith List.
From Gatherbot Require Import Definitions.
From Gatherbot Require Gathering Range Meaning Examples Signs Thresholds Distances.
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

(** ** 5. Doubles decide as whole numbers would *)

Import Doubles.

(** [rounded] is IEEE rounding, and leaves whole numbers below 2^53 alone. *)
Theorem rounded_is_double : forall n, IZR (rounded n) = double (IZR n).
Proof. exact Rounding.rounded_is_double. Qed.

Theorem small_numbers_are_exact : forall n, Z.abs n < 2 ^ 53 -> rounded n = n.
Proof. exact Rounding.rounded_exact. Qed.

(** *** On the circle: dot and cross products are below 2^30, and then [productsSign] has the right sign. *)

Theorem dot_and_cross_fit : forall a b p,
  dist2 a p <= sq 32767 -> dist2 b p <= sq 32767 ->
  Z.abs ((px a - px p) * (px b - px p) + (py a - py p) * (py b - py p)) < 2 ^ 30 /\
  Z.abs ((px a - px p) * (py b - py p) - (py a - py p) * (px b - px p)) < 2 ^ 30.
Proof. exact Distances.dot_and_cross_fit. Qed.

Theorem productsSign_is_exact : forall a b c d,
  Z.abs a < 2 ^ 30 -> Z.abs b < 2 ^ 30 -> Z.abs c < 2 ^ 30 -> Z.abs d < 2 ^ 30 ->
  Z.sgn (productsSign a b c d) = Z.sgn (a * b - c * d).
Proof. exact Signs.productsSign_correct. Qed.

(** *** The centre's numerators are not rounded, and are within [core_range]. *)

Theorem numerators_are_exact : forall dot cross p d,
  Z.abs dot <= 2 ^ 30 -> Z.abs cross <= 2 ^ 30 ->
  Z.abs (px p) <= 2 ^ 15 -> Z.abs (py p) <= 2 ^ 15 -> Z.abs (px d) <= 2 ^ 15 -> Z.abs (py d) <= 2 ^ 15 ->
  let x := cross * (2 * px p + px d) - dot * py d in
  let y := cross * (2 * py p + py d) + dot * px d in
  numerators dot cross p d = (x, y) /\ Z.abs x <= 2 ^ 47 /\ Z.abs y <= 2 ^ 47.
Proof. exact Distances.numerators_exact. Qed.

(** *** Clearly inside or outside *)

(** Each circle that the core tries is the SEC of some towers, so no tower is far from its centre. *)
Theorem centre_is_near : forall view T p,
  within (sq 32767) view -> incl T view -> T <> [] -> In p view -> near_centre (sec T) p.
Proof. exact Distances.centre_among_towers. Qed.

(** A squared distance is then off by less than 2^-18, and the filter is never wrong. *)
Theorem float_dist2_is_close : forall f,
  den f <> 0 -> near_centre f origin -> forall p, near_centre f p ->
  (Rabs (float_dist2 f p - true_dist2 f p) < 1 / 2 ^ 18)%R.
Proof. exact Distances.float_dist2_error. Qed.

Theorem filter_is_sound : forall f,
  den f <> 0 -> near_centre f origin -> forall on_it p, near_centre f on_it -> near_centre f p ->
  (clearly_inside f on_it p -> from_centre2 f p < from_centre2 f on_it) /\
  (clearly_outside f on_it p -> from_centre2 f on_it < from_centre2 f p).
Proof. exact Distances.filter_is_sound. Qed.

(** *** Equilateral. In a view of the grid, squared sides are multiples of [cell2]. *)

Theorem equilateral_test_is_exact : forall cell2 lo hi,
  0 <= cell2 < 2 ^ 30 -> 0 <= lo <= hi -> hi < 2 ^ 30 -> cell2 <= 2 ^ 11 \/ (cell2 | lo) /\ (cell2 | hi) ->
  equilateral_test cell2 lo hi = ((768 * cell2 <=? lo) && (sq (hi - lo) <=? 48 * cell2 * lo))%bool.
Proof. exact Thresholds.equilateral_test_correct. Qed.

(** *** At the centre *)

(** A tower that the core passes over is not at the centre. *)
Theorem quick_test_is_sound : forall cell2 f p,
  0 <= cell2 -> core_range f p -> clearly_off_centre cell2 f p -> at_centre cell2 f p = false.
Proof. exact Thresholds.quick_test_is_safe. Qed.

(** The remainder argument. *)
Theorem exactSign_is_exact : forall a b c d e f,
  Z.abs ((a ⊗ b ⊕ c ⊗ d ⊖ e ⊗ f) - (a * b + c * d - e * f)) < 7000000 ->
  Z.sgn (exactSign a b c d e f) = Z.sgn (a * b + c * d - e * f).
Proof. exact Signs.exactSign_correct. Qed.

(** The core's [den] is even. The test is exact for any whole numbers up to [cell2 = 2^11], and for any diameter... *)
Theorem centre_test_is_exact : forall cell2 f p half,
  0 <= cell2 < 2 ^ 30 -> den f = 2 * half -> core_range f p -> cell2 <= 2 ^ 11 \/ Z.abs half = 1 ->
  centre_test cell2 f p = at_centre cell2 f p.
Proof. intros cell2 f p half Hcell Heven Hrange Hcases. apply Thresholds.centre_test_by_margin with half; tauto. Qed.

(** ... and for the circle through any three cells, seen in any frame, with [den] of either sign. *)
Theorem centre_test_is_exact_on_the_grid : forall g self a b c p f,
  let seen := see g self in
  0 < cell2_of g < 2 ^ 30 -> (forall q, In q [seen a; seen b; seen c] -> power f q = 0) ->
  Z.abs (den f) = Z.abs (det (seen a) (seen b) (seen c)) -> den f <> 0 -> core_range f (seen p) ->
  centre_test (cell2_of g) f (seen p) = at_centre (cell2_of g) f (seen p).
Proof. exact Thresholds.centre_test_of_triangle. Qed.
