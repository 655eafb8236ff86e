(** * The algebra of circles

    A circle is four integers, so circles can be added and scaled, and [power] is linear in the circle. With
    [den = 0] it is a line. No fraction or square root is ever needed. *)

From Gatherbot Require Export Basics.

Definition blend s f t h :=
  Circle (s * den f + t * den h) (s * nx f + t * nx h) (s * ny f + t * ny h) (s * const f + t * const h).

(** The same circle, written with proportional numbers. *)
Definition same_circle f h :=
  den h * nx f = den f * nx h /\ den h * ny f = den f * ny h /\ den h * const f = den f * const h.

(** The squared distance between two centres, times [(den f * den h)²]. *)
Definition centres_apart2 f h := sq (den h * nx f - den f * nx h) + sq (den h * ny f - den f * ny h).

(** A positive multiple of [R_f² + |c_f - c_h|² - R_h²], for radii [R] and centres [c]. It is linear in [h].
    If it is not positive, [f] is no larger than [h]. *)
Definition excess f h :=
  den h * (2 * (sq (nx f) + sq (ny f)) - const f * den f)
  - 2 * den f * (nx h * nx f + ny h * ny f) + const h * sq (den f).

(** The circle about the cell [p] with squared radius [M]. *)
Definition circle_about (p : point) M := Circle 1 (px p) (py p) (sq (px p) + sq (py p) - M).

Ltac expand :=
  unfold power, radius2, from_centre2, excess, centres_apart2, blend, circle_about, dot_circle, diameter_circle,
    circumcircle, det_x, det_y, det, dist2, sq;
  cbn [den nx ny const fst snd].

(** Proves a polynomial identity between the quantities above. *)
Ltac identity := expand; ring.

Lemma on_circle_true f p : on_circle f p = true <-> power f p = 0.
Proof. apply Z.eqb_eq. Qed.

Lemma from_centre2_power f p : from_centre2 f p = radius2 f + den f * power f p.
Proof. identity. Qed.

Lemma from_centre2_mono f p q : 0 < den f -> power f p <= power f q <-> from_centre2 f p <= from_centre2 f q.
Proof. intros Hden. rewrite !from_centre2_power, (Z.mul_le_mono_pos_l _ _ _ Hden). lia. Qed.

Lemma inside_radius f p : 0 < den f -> power f p <= 0 -> from_centre2 f p <= radius2 f.
Proof. intros Hden Hp. rewrite from_centre2_power. apply (factor_nonpos _ _ Hden) in Hp. lia. Qed.

Lemma power_blend s f t h p : power (blend s f t h) p = s * power f p + t * power h p.
Proof. identity. Qed.

Lemma power_dot a : power (dot_circle a) a = 0.
Proof. identity. Qed.

Lemma power_diameter a b : power (diameter_circle a b) a = 0 /\ power (diameter_circle a b) b = 0.
Proof. split; identity. Qed.

Lemma power_circumcircle a b c p : In p [a; b; c] -> power (circumcircle a b c) p = 0.
Proof.
  unfold circumcircle. generalize (Z.sgn (det a b c)). intros sign [<-|[<-|[<-|[]]]]; identity.
Qed.

Lemma power_about p M q : power (circle_about p M) q = dist2 p q - M.
Proof. identity. Qed.

(** ** Excess *)

Lemma excess_meaning f h :
  den h * excess f h = radius2 f * sq (den h) + centres_apart2 f h - radius2 h * sq (den f).
Proof. identity. Qed.

Lemma excess_both_ways f h : den h * excess f h + den f * excess h f = 2 * centres_apart2 f h.
Proof. identity. Qed.

Lemma excess_blend f s g t h : excess f (blend s g t h) = s * excess f g + t * excess f h.
Proof. identity. Qed.

Lemma excess_dot a h : excess (dot_circle a) h = power h a.
Proof. identity. Qed.

Lemma excess_diameter a b h : excess (diameter_circle a b) h = 2 * (power h a + power h b).
Proof. identity. Qed.

Lemma excess_about f p M : excess f (circle_about p M) = radius2 f + from_centre2 f p - M * sq (den f).
Proof. identity. Qed.

Lemma excess_concentric f h : den h * nx f = den f * nx h -> den h * ny f = den f * ny h ->
  excess f h = den f * (den f * const h - den h * const f).
Proof.
  intros Hx Hy.
  transitivity (2 * nx f * (den h * nx f - den f * nx h) + 2 * ny f * (den h * ny f - den f * ny h)
                + den f * (den f * const h - den h * const f)).
  - identity.
  - rewrite Hx, Hy. ring.
Qed.

Lemma excess_same f h : same_circle f h -> excess f h = 0.
Proof. intros (Hx & Hy & Hconst). rewrite excess_concentric, Hconst by assumption. ring. Qed.

(** Two circles cannot each beat the other, unless they are the same. *)
Lemma excess_opposite f h : 0 < den f -> 0 < den h -> excess h f <= 0 -> 0 <= excess f h.
Proof.
  intros Hf Hh Hbeats. apply (factor_nonpos _ _ Hf) in Hbeats.
  assert (0 <= centres_apart2 f h) by apply squares_nonneg.
  pose proof (excess_both_ways f h). pose proof (factor_neg _ (excess f h) Hh). lia.
Qed.

Lemma excess_antisym f h : 0 < den f -> 0 < den h -> excess f h <= 0 -> excess h f <= 0 -> same_circle f h.
Proof.
  intros Hf Hh Hfh Hhf.
  assert (Efh : excess f h = 0) by (pose proof (excess_opposite f h); lia).
  assert (Ehf : excess h f = 0) by (pose proof (excess_opposite h f); lia).
  assert (Hcentres : centres_apart2 f h <= 0).
  { pose proof (excess_both_ways f h) as Hsum. rewrite Efh, Ehf in Hsum. lia. }
  apply squares_zero in Hcentres. rewrite excess_concentric, factor_zero in Efh by lia.
  unfold same_circle. lia.
Qed.

(** ** Proportional circles *)

Lemma same_circle_power f h p : same_circle f h -> den h * power f p = den f * power h p.
Proof.
  intros (Hx & Hy & Hconst).
  transitivity (den f * den h * (sq (px p) + sq (py p))
                - 2 * (den h * nx f) * px p - 2 * (den h * ny f) * py p + den h * const f).
  - identity.
  - rewrite Hx, Hy, Hconst. identity.
Qed.

Lemma same_circle_on f h p : 0 < den f -> 0 < den h -> same_circle f h -> on_circle f p = on_circle h p.
Proof.
  intros Hf Hh Hsame. apply eq_true_iff_eq.
  rewrite !on_circle_true, <- (factor_zero _ (power f p) Hh), (same_circle_power _ _ _ Hsame).
  now apply factor_zero.
Qed.

(** ** Three points fix a circle *)

Section ThreePoints.
  Variables (f : circle) (a b c : point).
  Hypothesis through : forall p, In p [a; b; c] -> power f p = 0.

  Lemma cramer :
    det a b c * (nx f - den f * px a) = den f * det_x a b c /\
    det a b c * (ny f - den f * py a) = den f * det_y a b c.
  Proof.
    assert (Hx : den f * det_x a b c - det a b c * (nx f - den f * px a)
                 = (py c - py a) * (power f b - power f a) - (py b - py a) * (power f c - power f a)) by identity.
    assert (Hy : den f * det_y a b c - det a b c * (ny f - den f * py a)
                 = (px b - px a) * (power f c - power f a) - (px c - px a) * (power f b - power f a)) by identity.
    rewrite !through in Hx, Hy by listed. lia.
  Qed.

  (** R = abc / 4K, squared. *)
  Lemma circumradius : sq (det a b c) * radius2 f = sq (den f) * (dist2 b c * dist2 a c * dist2 a b).
  Proof.
    destruct cramer as [Hx Hy].
    replace (radius2 f) with (from_centre2 f a) by (rewrite from_centre2_power, through by listed; ring).
    transitivity (sq (det a b c * (nx f - den f * px a)) + sq (det a b c * (ny f - den f * py a))).
    - unfold from_centre2, sq. ring.
    - rewrite Hx, Hy. identity.
  Qed.

  Lemma not_collinear : 0 < den f -> a <> b /\ a <> c /\ b <> c -> det a b c <> 0.
  Proof.
    intros Hden (Hab & Hac & Hbc) Hflat.
    assert (Hpositive : 0 < sq (den f) * (dist2 b c * dist2 a c * dist2 a b))
      by auto using Z.mul_pos_pos, sq_positive, dist2_positive.
    rewrite <- circumradius, Hflat in Hpositive. discriminate.
  Qed.

  (** No line passes through the corners of a triangle. *)
  Lemma no_line : det a b c <> 0 -> den f = 0 -> nx f = 0 /\ ny f = 0 /\ const f = 0.
  Proof.
    intros Hdet Hline. destruct cramer as [Hx Hy]. rewrite Hline, !Z.mul_0_l, Z.sub_0_r in Hx, Hy.
    apply Z.mul_eq_0_r in Hx, Hy; try assumption.
    assert (Ha : power f a = 0) by (apply through; listed).
    unfold power in Ha. rewrite Hline, Hx, Hy in Ha. lia.
  Qed.
End ThreePoints.

(** The difference of two such circles would be a line through all three points. *)
Theorem three_points_fix_circle f h a b c : 0 < den f -> a <> b /\ a <> c /\ b <> c ->
  (forall p, In p [a; b; c] -> power f p = 0) -> (forall p, In p [a; b; c] -> power h p = 0) ->
  same_circle f h.
Proof.
  intros Hden Hdiffer Hf Hh.
  destruct (no_line (blend (den h) f (- den f) h) a b c) as (Hx & Hy & Hconst).
  - intros p Hp. rewrite power_blend, Hf, Hh by assumption. ring.
  - now apply (not_collinear f).
  - identity.
  - cbn [blend nx ny const] in Hx, Hy, Hconst. unfold same_circle. lia.
Qed.
