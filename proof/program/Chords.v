(** * How the core grows its circle

    The geometry of one step of shared/sec.ts, with no program in it. [old] is the smallest circle around its
    support, and [p] is outside. The step takes the support's farthest point [a], and then moves through the circles
    on the chord from [p] to [a], until it holds the rest of the support. *)

From Gatherbot Require Export Range.
Open Scope Z_scope.

(** Seen from [x], the chord from [p] to [a] spans an angle whose cotangent is the ratio of these two. *)
Definition dot_at (p a x : point) :=
  (px x - px p) * (px x - px p - (px a - px p)) + (py x - py p) * (py x - py p - (py a - py p)).
Definition cross_at (p a x : point) := (px a - px p) * (py x - py p) - (py a - py p) * (px x - px p).

(** The circle on which that cotangent is [dot / cross]: as the core has it, and with [den > 0]. *)
Definition signed_circle (p a : point) dot cross :=
  let x := cross * (2 * px p + (px a - px p)) - dot * (py a - py p) in
  let y := cross * (2 * py p + (py a - py p)) + dot * (px a - px p) in
  Circle (2 * cross) x y (2 * x * px p + 2 * y * py p - 2 * cross * (sq (px p) + sq (py p))).
Definition chord_circle p a dot cross := signed_circle p a (Z.sgn cross * dot) (Z.sgn cross * cross).

Definition side_of p a dot cross x := cross * dot_at p a x - dot * cross_at p a x.

Ltac chord_identity := unfold side_of, chord_circle, signed_circle, dot_at, cross_at; cbv zeta; identity.

Lemma power_signed p a dot cross x : power (signed_circle p a dot cross) x = 2 * side_of p a dot cross x.
Proof. chord_identity. Qed.

Lemma power_chord p a dot cross x : power (chord_circle p a dot cross) x = 2 * Z.sgn cross * side_of p a dot cross x.
Proof. chord_identity. Qed.

Lemma chord_den p a dot cross : den (chord_circle p a dot cross) = 2 * Z.abs cross.
Proof. cbn [chord_circle signed_circle den]. lia. Qed.

Lemma chord_ends p a dot cross : passes_through (chord_circle p a dot cross) [p; a].
Proof. intros x [<-|[<-|[]]]; chord_identity. Qed.

Lemma chord_third p a c : passes_through (chord_circle p a (dot_at p a c) (cross_at p a c)) [p; a; c].
Proof. intros x [<-|[<-|[<-|[]]]]; chord_identity. Qed.

Lemma sign_cases n : n <> 0 -> Z.sgn n = 1 /\ 0 < n \/ Z.sgn n = -1 /\ n < 0.
Proof. lia. Qed.

Lemma signed_from_centre2 p a dot cross x : cross <> 0 ->
  from_centre2 (signed_circle p a dot cross) x = from_centre2 (chord_circle p a dot cross) x.
Proof. unfold chord_circle. intros [[-> _]|[-> _]]%sign_cases; chord_identity. Qed.

Lemma signed_den2 p a dot cross : sq (den (signed_circle p a dot cross)) = sq (den (chord_circle p a dot cross)).
Proof. rewrite chord_den. cbn [signed_circle den]. unfold sq. lia. Qed.

(** ** Some circle on the chord holds the whole support *)

Lemma chord_witness old p a : 0 < den old -> 0 < power old p -> power old a = 0 ->
  exists dot cross, 0 < cross /\ forall x, power old x = 0 -> dist2 x p <= dist2 a p -> side_of p a dot cross x <= 0.
Proof.
  intros Hden Hp Ha. assert (Hlength : 0 < dist2 a p) by (apply dist2_positive; intros ->; lia).
  exists (2 * ((px a - px p) * (ny old - den old * py p) - (py a - py p) * (nx old - den old * px p))),
    (den old * dist2 a p).
  split; [now apply Z.mul_pos_pos|]. intros x Hx Hnearer. set (side := side_of _ _ _ _ _).
  assert (Hside : 2 * side = 2 * dist2 a p * power old x - power old p * (dist2 a p - dist2 x p + dist2 a x)
                             - power old a * (dist2 a p + dist2 x p - dist2 a x)) by (unfold side; chord_identity).
  rewrite Hx, Ha in Hside. pose proof (dist2_nonneg a x).
  pose proof (Z.mul_nonneg_nonneg (power old p) (dist2 a p - dist2 x p + dist2 a x)). clearbody side. lia.
Qed.

(** ** Growing towards that circle *)

Section Growing.
  Variables (p a : point) (far_dot far_cross : Z).
  Hypothesis far_positive : 0 < far_cross.

  (** The cotangent lies between the diameter's, which is 0, and the witness's. *)
  Definition on_the_way dot cross := cross <> 0 /\ 0 <= dot * (far_dot * cross - dot * far_cross).

  Lemma growth_arithmetic d c D X : 0 < c -> 0 <= d * (far_dot * c - d * far_cross) ->
    0 < c * D - d * X -> far_cross * D - far_dot * X <= 0 ->
    0 < D /\ on_the_way D X /\
    forall D' X', c * D' - d * X' <= 0 -> far_cross * D' - far_dot * X' <= 0 -> Z.sgn X * (X * D' - D * X') <= 0.
  Proof.
    intros Hc Hway Hout Hin. remember (far_dot * c - d * far_cross) as gap eqn:Egap.
    assert (Hgap : 0 < X * gap).
    { replace (X * gap) with (far_cross * (c * D - d * X) + c * (far_dot * X - far_cross * D)) by (subst gap; ring).
      apply Z.add_pos_nonneg; [apply Z.mul_pos_pos|apply Z.mul_nonneg_nonneg]; lia. }
    assert (Hsigns : 0 < X /\ 0 < gap \/ X < 0 /\ gap < 0) by now apply Z.lt_0_mul in Hgap; lia.
    assert (0 <= d * X) by (clear - Hsigns Hway; destruct Hsigns; [assert (0 <= d) by nia|assert (d <= 0) by nia]; nia).
    assert (HD : 0 < D) by (apply (Z.mul_pos_cancel_l c); lia).
    split; [assumption|]. split; [split; [lia|apply Z.mul_nonneg_nonneg; lia]|]. intros D' X' Hnow Hfar.
    assert (Hnew : gap * (X * D' - D * X') <= 0).
    { replace (gap * _) with ((far_dot * X - far_cross * D) * (c * D' - d * X')
                              + (c * D - d * X) * (far_cross * D' - far_dot * X')) by (subst gap; ring).
      apply Z.add_nonpos_nonpos; apply Z.mul_nonneg_nonpos; lia. }
    revert Hnew. generalize (X * D' - D * X'). clear - Hsigns. intros side.
    destruct Hsigns; [rewrite Z.sgn_pos by lia|rewrite Z.sgn_neg by lia]; nia.
  Qed.

  Lemma growth dot cross c : on_the_way dot cross ->
    0 < power (chord_circle p a dot cross) c -> side_of p a far_dot far_cross c <= 0 ->
    0 < dot_at p a c /\ on_the_way (dot_at p a c) (cross_at p a c) /\
    forall x, power (chord_circle p a dot cross) x <= 0 -> side_of p a far_dot far_cross x <= 0 ->
      power (chord_circle p a (dot_at p a c) (cross_at p a c)) x <= 0.
  Proof.
    intros [Hsign%sign_cases Hway]. rewrite power_chord. unfold side_of. intros Hout Hin.
    destruct (growth_arithmetic (Z.sgn cross * dot) (Z.sgn cross * cross) (dot_at p a c) (cross_at p a c))
      as (Hdot & Hnext & Hkeeps); try assumption; try (destruct Hsign as [[E ?]|[E ?]]; rewrite E in *; lia).
    split; [assumption|]. split; [assumption|]. intros x. rewrite !power_chord. unfold side_of. intros Hx Hfar.
    specialize (Hkeeps (dot_at p a x) (cross_at p a x)). clear - Hkeeps Hx Hfar.
    revert Hkeeps Hx. generalize (Z.sgn cross) (Z.sgn (cross_at p a c)). lia.
  Qed.
End Growing.

(** ** The result is the smallest circle around its own support *)

Lemma diameter_is_sec p a : IsSec [p; a] (chord_circle p a 0 1).
Proof.
  replace (chord_circle p a 0 1) with (diameter_circle p a)
    by (unfold chord_circle, signed_circle, diameter_circle, sq; cbn [Z.sgn]; f_equal; ring).
  apply sec_of_diameter; try listed. intros x [<-|[<-|[]]]; apply Z.eq_le_incl, power_diameter.
Qed.

Lemma acute_is_sec p a c : cross_at p a c <> 0 -> 0 <= dot_at p a c -> 0 <= dot_at p c a -> 0 <= dot_at a c p ->
  IsSec [p; a; c] (chord_circle p a (dot_at p a c) (cross_at p a c)).
Proof.
  intros Hcross Hc Ha Hp. pose proof (chord_third p a c) as Hthrough. apply IsSec_intro.
  - rewrite chord_den. lia.
  - intros x Hx. now rewrite Hthrough.
  - intros rival Hrival.
    replace (excess _ rival) with (2 * (dist2 a c * dot_at a c p * power rival p
        + dist2 p c * dot_at p c a * power rival a + dist2 p a * dot_at p a c * power rival c)).
    + apply factor_nonpos; [easy|]. repeat apply Z.add_nonpos_nonpos;
        (apply Z.mul_nonneg_nonpos; [auto using Z.mul_nonneg_nonneg, dist2_nonneg|apply Hrival, Hthrough; listed]).
    + unfold chord_circle. destruct (sign_cases _ Hcross) as [[-> _]|[-> _]]; chord_identity.
Qed.

(** The angle at the new point. Were it obtuse, [old] would have the other two as its diameter. *)
Lemma acute_at_new_point S old f p a c : IsSec S old -> 0 < power old p -> power old a = 0 -> power old c = 0 ->
  a <> c ->
  0 < den f -> passes_through f [p; a; c] -> encloses f S -> 0 <= dot_at a c p.
Proof.
  intros Hold Hp Ha Hc Hdiffer Hden Hthrough Hholds. pose proof (sec_den _ _ Hold) as Hpositive.
  set (D := diameter_circle a c). destruct (power_diameter a c) as [HDa HDc]. fold D in HDa, HDc.
  enough (0 < power D p) by (replace (power D p) with (2 * dot_at a c p) in * by (unfold D; chord_identity); lia).
  apply Z.nle_gt. intros Hinside. set (h := blend (- power D p) old (power old p) D).
  assert (Hh : 0 < den h) by (change (0 < - power D p * den old + power old p * 2); clear - Hp Hinside Hpositive; nia).
  assert (Hsame : same_circle f h).
  { apply (three_points_fix_circle f h p a c); try assumption.
    - repeat split; try assumption; intros ->; lia.
    - intros x [<-|[<-|[<-|[]]]]; unfold h; rewrite power_blend, ?Ha, ?Hc, ?HDa, ?HDc; ring. }
  assert (Hbeats : excess old h <= 0).
  { apply (sec_beats S); [assumption|]. intros x Hx%Hholds _.
    apply (factor_nonpos _ _ Hden). rewrite <- (same_circle_power _ _ _ Hsame). now apply factor_nonpos. }
  replace (excess old h) with (power old p * excess old D) in Hbeats
    by (unfold h; rewrite excess_blend, (excess_same old old) by (unfold same_circle; lia); ring).
  apply factor_nonpos in Hbeats; [|assumption].
  assert (Hdiameter : same_circle old D).
  { apply excess_antisym; try easy. unfold D. now rewrite excess_diameter, Ha, Hc. }
  apply (same_circle_power _ _ p) in Hdiameter. change (den D) with 2 in Hdiameter.
  apply (factor_nonpos _ _ Hpositive) in Hinside. lia.
Qed.

Theorem third_point_is_sec S old p a c : IsSec S old -> 0 < power old p -> power old a = 0 -> power old c = 0 ->
  dist2 c p <= dist2 a p -> cross_at p a c <> 0 -> 0 < dot_at p a c ->
  let f := chord_circle p a (dot_at p a c) (cross_at p a c) in encloses f S -> IsSec [p; a; c] f.
Proof.
  intros Hold Hp Ha Hc Hnearer Hcross Hdot f Hholds. apply acute_is_sec; [assumption|lia| |].
  - assert (2 * dot_at p c a = dist2 a p - dist2 c p + dist2 a c) by chord_identity. pose proof (dist2_nonneg a c). lia.
  - apply (acute_at_new_point S old f); try assumption; [| |apply chord_third].
    + intros <-. apply Hcross. chord_identity.
    + unfold f. rewrite chord_den. lia.
Qed.

(** ** The radius grows by a step that has a lower bound, so the search ends *)

Definition level f := radius2 f * 2 ^ 124 / sq (den f).

Lemma radius_grows S old f p : IsSec S old -> 0 < power old p -> 0 < den f -> encloses f S -> power f p = 0 ->
  radius2 old * sq (den f) < radius2 f * sq (den old).
Proof.
  intros Hold Hp Hden Hholds Hon. pose proof (sec_den _ _ Hold) as Hpositive. apply Z.nle_gt. intros Hsmall.
  assert (Hbeats : excess old f <= 0) by (apply (sec_beats S); [assumption|]; intros x Hx _; auto).
  assert (Hback : excess f old <= 0).
  { apply (factor_nonpos _ _ Hpositive). pose proof (proj2 (factor_nonpos _ _ Hden) Hbeats) as Hscaled.
    rewrite excess_meaning in *. assert (0 <= centres_apart2 old f) by apply squares_nonneg.
    replace (centres_apart2 f old) with (centres_apart2 old f) by identity. lia. }
  pose proof (same_circle_power _ _ p (excess_antisym _ _ Hpositive Hden Hbeats Hback)) as Hpower.
  rewrite Hon in Hpower. pose proof (Z.mul_pos_pos _ _ Hden Hp). lia.
Qed.

Lemma level_grows f h : 0 < den f <= 2 ^ 31 -> 0 < den h <= 2 ^ 31 ->
  radius2 f * sq (den h) < radius2 h * sq (den f) -> level f < level h.
Proof.
  unfold level. intros Hf Hh.
  assert (Hsquare : forall d, 0 < d <= 2 ^ 31 -> 0 < sq d <= 2 ^ 62) by (unfold sq; clear; nia).
  apply Hsquare in Hf, Hh. revert Hf Hh. generalize (sq (den f)) (sq (den h)) (radius2 f) (radius2 h). clear.
  intros c d r s Hc Hd Hless. apply Z.le_succ_l, Z.div_le_lower_bound; [lia|].
  pose proof (Z.mul_div_le (r * 2 ^ 124) c (proj1 Hc)) as Hfloor. revert Hfloor. generalize (r * 2 ^ 124 / c).
  intros q Hq.
  apply (Z.mul_le_mono_pos_l _ _ c); [lia|]. apply (Z.mul_le_mono_pos_l _ _ d) in Hq; [|lia].
  assert (c * d <= 2 ^ 62 * 2 ^ 62) by (apply Z.mul_le_mono_nonneg; lia). lia.
Qed.

Lemma level_bound f : 0 < den f -> 0 <= radius2 f <= sq 32767 * sq (den f) -> 0 <= level f < 2 ^ 154.
Proof.
  intros Hden%sq_positive. change (sq 32767) with 1073676289. intros Hradius.
  split; [apply Z.div_pos|apply Z.div_lt_upper_bound]; lia.
Qed.
