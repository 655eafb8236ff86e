(** * The shape of a rim, and triangles that count as equilateral *)

From Gatherbot Require Export Cells.

(** ** What each shape says about the rim *)

Lemma uneven_triangle_vertex a b c : exists v, vertex_of (uneven_triangle a b c) = Some v /\ In v [a; b; c].
Proof.
  unfold uneven_triangle.
  repeat match goal with |- context [if ?test then _ else _] => destruct test end; cbn; eauto 6.
Qed.

Lemma shape_of_rim_spec cell2 l :
  match shape_of_rim cell2 l with
  | Diameter => (length l <= 2)%nat
  | Equilateral => exists a b c, l = [a; b; c] /\ is_equilateral cell2 a b c = true
  | Isosceles v | Scalene v => length l = 3%nat /\ In v l
  | General => (4 <= length l)%nat
  end.
Proof.
  destruct l as [|a [|b [|c [|d l]]]]; cbn [shape_of_rim length]; try lia.
  destruct (is_equilateral cell2 a b c) eqn:Heven; [eauto|].
  destruct (uneven_triangle_vertex a b c) as (v & Hv & Hin).
  destruct (uneven_triangle a b c); try discriminate; now injection Hv as ->.
Qed.

Lemma vertex_on_rim cell2 l v : vertex_of (shape_of_rim cell2 l) = Some v -> length l = 3%nat /\ In v l.
Proof.
  pose proof (shape_of_rim_spec cell2 l) as Hspec. destruct (shape_of_rim cell2 l); now intros [= <-].
Qed.

Lemma short_rim_is_diameter cell2 l : (length l <= 2)%nat -> shape_of_rim cell2 l = Diameter.
Proof. destruct l as [|a [|b [|c l]]]; cbn [length]; auto. lia. Qed.

(** ** The grid has no equilateral triangle *)

Lemma three_divides_root m k : sq m = 3 * k -> exists j, m = 3 * j.
Proof.
  intros Hm. exists (m / 3). assert (Hsplit : m = 3 * (m / 3) + m mod 3) by now apply Z.div_mod.
  assert (Hrest : m mod 3 = 0 \/ m mod 3 = 1 \/ m mod 3 = 2) by (pose proof (Z.mod_pos_bound m 3); lia).
  revert Hsplit Hrest. generalize (m / 3) (m mod 3). intros q r -> Hrest.
  unfold sq in Hm. destruct Hrest as [->|[->| ->]]; lia.
Qed.

(** By descent: 3 divides both numbers, and their thirds are a smaller solution. *)
Lemma root_of_three_irrational n : forall m, sq m = 3 * sq n -> n = 0.
Proof.
  induction n as [n IH] using (induction_ltof1 _ Z.abs_nat). intros m Hm.
  destruct (three_divides_root _ _ Hm) as [m' ->].
  destruct (three_divides_root n (sq m')) as [n' ->]; [unfold sq in *; lia|].
  destruct (Z.eq_dec n' 0) as [|Hnonzero]; [lia|].
  enough (n' = 0) by lia. apply IH with m'; unfold ltof, sq in *; lia.
Qed.

(** Heron's formula. [det] is four times the area. *)
Lemma heron a b c : sq (det a b c) = 4 * (dist2 b c * dist2 a c) - sq (dist2 b c + dist2 a c - dist2 a b).
Proof. identity. Qed.

Lemma no_equilateral a b c : dist2 b c = dist2 a b -> dist2 a c = dist2 a b -> a = b /\ a = c.
Proof.
  intros Hbc Hac. enough (dist2 a b = 0) by (split; apply dist2_zero; lia).
  apply (root_of_three_irrational _ (det a b c)). rewrite heron, Hbc, Hac. unfold sq. ring.
Qed.

(** ** The order of the rim does not matter *)

Lemma is_equilateral_swaps cell2 a b c :
  is_equilateral cell2 b a c = is_equilateral cell2 a b c /\ is_equilateral cell2 a c b = is_equilateral cell2 a b c.
Proof.
  unfold is_equilateral. rewrite (dist2_sym b a), (dist2_sym c b). split.
  - now rewrite !Z.min_assoc, !Z.max_assoc, (Z.min_comm (dist2 a c)), (Z.max_comm (dist2 a c)).
  - now rewrite (Z.min_comm (dist2 a b)), (Z.max_comm (dist2 a b)).
Qed.

(** Three equal sides would make the first vertex the apex, but they need three equal points. *)
Lemma uneven_triangle_swaps a b c :
  uneven_triangle b a c = uneven_triangle a b c /\ uneven_triangle a c b = uneven_triangle a b c.
Proof.
  assert (dist2 b c = dist2 a b /\ dist2 a c = dist2 a b \/ ~ (dist2 b c = dist2 a b /\ dist2 a c = dist2 a b))
    as [[Hbc Hac]|Huneven] by lia.
  { now destruct (no_equilateral a b c Hbc Hac) as [<- <-]. }
  unfold uneven_triangle. rewrite (dist2_sym b a), (dist2_sym c b). revert Huneven.
  generalize (dist2 b c) (dist2 a c) (dist2 a b). intros x y z Huneven. rewrite (Z.eqb_sym y x), (Z.eqb_sym z y).
  destruct (Z.eqb_spec y z), (Z.eqb_spec x z), (Z.eqb_spec x y); try easy; try lia.
  destruct (Z.ltb_spec x y), (Z.ltb_spec y x), (Z.ltb_spec z x), (Z.ltb_spec z y), (Z.ltb_spec y z); easy || lia.
Qed.

Theorem shape_permutation cell2 l l' : Permutation l l' -> shape_of_rim cell2 l = shape_of_rim cell2 l'.
Proof.
  assert (Hswaps : forall a b c, shape_of_rim cell2 [b; a; c] = shape_of_rim cell2 [a; b; c] /\
                                 shape_of_rim cell2 [a; c; b] = shape_of_rim cell2 [a; b; c]).
  { intros a b c. cbn [shape_of_rim].
    now destruct (is_equilateral_swaps cell2 a b c) as [-> ->], (uneven_triangle_swaps a b c) as [-> ->]. }
  induction 1 as [l|x y before after|] using Permutation_ind_transp; try congruence.
  destruct before as [|? [|? [|? [|? ?]]]], after as [|? [|? ?]]; reflexivity || apply Hswaps.
Qed.

Lemma equilateral_shape cell2 a b c :
  shape_of_rim cell2 [a; b; c] = Equilateral -> is_equilateral cell2 a b c = true.
Proof.
  intros Hshape. pose proof (shape_of_rim_spec cell2 [a; b; c]) as Hspec. rewrite Hshape in Hspec.
  now destruct Hspec as (? & ? & ? & [= <- <- <-] & Heven).
Qed.

(** ** A triangle that counts as equilateral

    Its squared sides are within 5/4 of each other, and at least 768. So a cell at its centre is well inside the
    circle on any side, and yet far from the middle of that side. This is why the constants are 768 and 48. *)

Lemma equilateral_sides a b c : is_equilateral 1 a b c = true ->
  let x := dist2 b c in let y := dist2 a c in let z := dist2 a b in
  768 <= z /\ 4 * x <= 5 * z /\ 4 * y <= 5 * z /\ 4 * z <= 5 * x /\ 4 * z <= 5 * y.
Proof.
  assert (Hquarter : forall lo spread, 768 * 1 <= lo -> sq spread <= 48 * 1 * lo -> 4 * spread <= lo)
    by (unfold sq; intros; nia).
  unfold is_equilateral. rewrite andb_true_iff, !Z.leb_le. intros [Hlarge Hspread].
  apply Hquarter in Hspread; lia.
Qed.

(** The angle at [c] has [5/8 <= sin² <= 15/16]. *)
Lemma equilateral_angle a b c : is_equilateral 1 a b c = true ->
  let xy := dist2 b c * dist2 a c in 0 < xy /\ 5 * xy <= 2 * sq (det a b c) /\ 4 * sq (det a b c) <= 15 * xy.
Proof.
  intros Hsides%equilateral_sides. rewrite heron. revert Hsides.
  generalize (dist2 b c) (dist2 a c) (dist2 a b). unfold sq. cbv zeta. intros x y z Hsides.
  split; [|split]; nia.
Qed.

Section NearlyEquilateral.
  Variables (f : circle) (a b c t : point).
  Hypothesis den_positive : 0 < den f.
  Hypothesis through : passes_through f [a; b; c].
  Hypothesis even : is_equilateral 1 a b c = true.
  Hypothesis t_at_centre : at_centre 1 f t = true.

  (** All lengths below are multiplied by [den f]. From the centre, [(mx, my) / 2] is the middle of the side [ab],
      and [(tx, ty)] is the cell [t]. *)
  Let side2 := sq (den f) * dist2 a b.
  Let mx := den f * (px a + px b) - 2 * nx f.
  Let my := den f * (py a + py b) - 2 * ny f.
  Let tx := den f * px t - nx f.
  Let ty := den f * py t - ny f.

  Lemma side_is_long : 768 * sq (den f) <= side2.
  Proof.
    unfold side2. rewrite Z.mul_comm. apply Z.mul_le_mono_nonneg_l; [apply sq_nonneg|].
    apply (equilateral_sides a b c even).
  Qed.

  (** [4/15 |ab|² <= R² <= 2/5 |ab|²]. *)
  Lemma radius_against_side : 4 * side2 <= 15 * radius2 f /\ 5 * radius2 f <= 2 * side2.
  Proof.
    assert (Hradius : sq (det a b c) * radius2 f = dist2 b c * dist2 a c * side2)
      by (rewrite (circumradius f a b c through); unfold side2; ring).
    assert (Hside : 0 <= side2) by (pose proof side_is_long; pose proof (sq_nonneg (den f)); lia).
    destruct (equilateral_angle a b c even) as (Hxy & Hlow & Hhigh).
    apply (Z.mul_le_mono_nonneg_r _ _ _ Hside) in Hhigh.
    pose proof (Z.mul_le_mono_nonneg_r _ _ _ Hside Hlow).
    split; apply (Z.mul_le_mono_pos_l _ _ (sq (det a b c))); lia.
  Qed.

  (** Pythagoras, for the middle of a chord. *)
  Lemma middle_of_side : sq mx + sq my = 4 * radius2 f - side2.
  Proof.
    transitivity (2 * from_centre2 f a + 2 * from_centre2 f b - side2); [unfold mx, my, side2; identity|].
    rewrite !from_centre2_power, !through by listed. ring.
  Qed.

  Lemma centre_inside_circle : power f t < 0.
  Proof.
    apply (factor_neg _ _ den_positive). pose proof (from_centre2_power f t).
    apply at_centre_true in t_at_centre. pose proof (sq_positive _ den_positive).
    pose proof side_is_long. pose proof radius_against_side. lia.
  Qed.

  (** With [m] the middle and [c] the centre: [|t - m|² <= 5/4 |m - c|² + 5 |t - c|²], which is under [|ab|²/4]. *)
  Lemma centre_inside_side_circle : power (diameter_circle a b) t < 0.
  Proof.
    pose proof (sq_positive _ den_positive) as Hden2. apply (factor_neg _ _ Hden2).
    assert (8 * (sq (den f) * power (diameter_circle a b) t) + (sq (mx + 8 * tx) + sq (my + 8 * ty))
            = 5 * (sq mx + sq my) + 80 * from_centre2 f t - 4 * side2) by (unfold mx, my, tx, ty, side2; identity).
    pose proof (squares_nonneg (mx + 8 * tx) (my + 8 * ty)). apply at_centre_true in t_at_centre.
    pose proof middle_of_side. pose proof side_is_long. pose proof radius_against_side. lia.
  Qed.

  (** [|m - c|² <= 2 |t - m|² + 2 |t - c|²] would be at most 3, but it is over 12. *)
  Lemma centre_far_from_side : at_centre 1 (diameter_circle a b) t = false.
  Proof.
    apply not_true_is_false. intros Hnear%at_centre_true. change (3 * _) with 12 in Hnear.
    pose proof (sq_positive _ den_positive) as Hden2. apply (Z.mul_le_mono_pos_l _ _ _ Hden2) in Hnear.
    assert (sq mx + sq my + (sq (mx - 4 * tx) + sq (my - 4 * ty))
            = 2 * sq (den f) * from_centre2 (diameter_circle a b) t + 8 * from_centre2 f t)
      by (unfold mx, my, tx, ty; identity).
    pose proof (squares_nonneg (mx - 4 * tx) (my - 4 * ty)). apply at_centre_true in t_at_centre.
    pose proof middle_of_side. pose proof side_is_long. pose proof radius_against_side. lia.
  Qed.
End NearlyEquilateral.
