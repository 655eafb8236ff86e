(** * Frames do not matter

    A frame multiplies every squared length by [cell2], and so does the rule with its thresholds. So each step of
    the rule, made in a view, gives the image of the same step made on the table. *)

From Gatherbot Require Export Rounds.
Open Scope Z_scope.

Section Frame.
  Variables (g : frame) (self : point).
  Hypothesis not_zero : 0 < cell2_of g.

  Notation cell2 := (cell2_of g).
  Notation seen := (see g self).

  (** A circle of the table as the robot sees it, and a circle of the view as it lies on the table. *)
  Definition seen_circle f :=
    let centre := turn g (nx f - den f * px self) (ny f - den f * py self) in
    Circle (den f) (px centre) (py centre) (cell2 * power f self).
  Definition table_circle h :=
    let centre := turn_back g (nx h) (ny h) in
    Circle (cell2 * den h) (px centre + cell2 * den h * px self) (py centre + cell2 * den h * py self)
           (power h (seen origin)).

  Ltac frame_identity :=
    unfold seen_circle, table_circle, see, turn, turn_back, flip, cell2_of, origin; destruct (mirrored g); identity.

  (** ** A frame is a similarity *)

  Lemma seen_self : seen self = origin.
  Proof. apply point_eq; frame_identity. Qed.

  Lemma seen_dist2 p q : dist2 (seen p) (seen q) = cell2 * dist2 p q.
  Proof. frame_identity. Qed.

  Lemma seen_injective p q : seen p = seen q -> p = q.
  Proof.
    intros Hequal. apply dist2_zero, (factor_nonpos _ _ not_zero). now rewrite <- seen_dist2, Hequal, dist2_refl.
  Qed.

  Lemma seen_same_point p q : same_point (seen p) (seen q) = same_point p q.
  Proof. apply eq_true_iff_eq. rewrite !same_point_true. split; [apply seen_injective|congruence]. Qed.

  Lemma seen_power f p : power (seen_circle f) (seen p) = cell2 * power f p.
  Proof. frame_identity. Qed.

  Lemma seen_from_centre2 f p : from_centre2 (seen_circle f) (seen p) = cell2 * from_centre2 f p.
  Proof. frame_identity. Qed.

  Lemma table_power h p : power (table_circle h) p = power h (seen p).
  Proof. frame_identity. Qed.

  Lemma seen_excess f h : excess (seen_circle f) h = excess f (table_circle h).
  Proof. frame_identity. Qed.

  (** ** The rule's comparisons scale *)

  Lemma scaled_leb x y : (cell2 * x <=? cell2 * y) = (x <=? y).
  Proof. unfold Z.leb. now rewrite <- Zmult_compare_compat_l by lia. Qed.

  Lemma scaled_ltb x y : (cell2 * x <? cell2 * y) = (x <? y).
  Proof. now rewrite !Z.ltb_antisym, scaled_leb. Qed.

  Lemma scaled_eqb x y : (cell2 * x =? cell2 * y) = (x =? y).
  Proof. now rewrite !Z.eqb_compare, <- Zmult_compare_compat_l by lia. Qed.

  Lemma seen_equilateral a b c : is_equilateral cell2 (seen a) (seen b) (seen c) = is_equilateral 1 a b c.
  Proof.
    unfold is_equilateral. rewrite !seen_dist2, !Z.mul_min_distr_nonneg_l, !Z.mul_max_distr_nonneg_l by lia.
    symmetry. f_equal.
    - rewrite <- scaled_leb. f_equal. ring.
    - rewrite <- scaled_leb, <- scaled_leb. f_equal; unfold sq; ring.
  Qed.

  Lemma seen_vertex l :
    vertex_of (shape_of_rim cell2 (map seen l)) = option_map seen (vertex_of (shape_of_rim 1 l)).
  Proof.
    destruct l as [|a [|b [|c [|d l]]]]; try reflexivity. cbn [map shape_of_rim]. unfold uneven_triangle.
    rewrite seen_equilateral, !seen_dist2, !scaled_eqb, !scaled_ltb.
    repeat match goal with |- context [if ?test then _ else _] => destruct test end; reflexivity.
  Qed.

  (** ** The towers of a view *)

  Section SeenTowers.
    Variables T V : list point.
    Hypothesis nonempty : T <> [].
    Hypothesis shuffled : Permutation V (map seen T).

    Lemma in_shuffled q : In q V <-> exists p, seen p = q /\ In p T.
    Proof. now rewrite shuffled, in_map_iff. Qed.

    Lemma shuffled_nonempty : V <> [].
    Proof. intros Hempty. rewrite Hempty in shuffled. now apply Permutation_nil, map_eq_nil in shuffled. Qed.

    (** Take each rival in the view back to the table, where it loses. *)
    Lemma seen_sec : same_circle (sec V) (seen_circle (sec T)).
    Proof.
      pose proof (sec_correct T nonempty) as Hsec.
      apply (sec_unique V _ shuffled_nonempty), IsSec_intro; [apply Hsec| |].
      - intros q (p & <- & Hp)%in_shuffled. rewrite seen_power. now apply factor_nonpos, Hsec.
      - intros rival Hrival. rewrite seen_excess. apply (sec_beats T); [assumption|].
        intros p Hp Hon. rewrite table_power. apply Hrival.
        + apply in_shuffled. eauto.
        + rewrite seen_power, Hon. ring.
    Qed.

    Lemma view_den : 0 < den (sec V).
    Proof. apply (sec_correct V shuffled_nonempty). Qed.

    Lemma seen_den : 0 < den (seen_circle (sec T)).
    Proof. apply (sec_correct T nonempty). Qed.

    Lemma seen_on_circle p : on_circle (sec V) (seen p) = on_circle (sec T) p.
    Proof.
      rewrite (same_circle_on _ _ _ view_den seen_den seen_sec). apply eq_true_iff_eq.
      now rewrite !on_circle_true, seen_power, factor_zero.
    Qed.

    Lemma seen_at_centre p : at_centre cell2 (sec V) (seen p) = at_centre 1 (sec T) p.
    Proof.
      rewrite (same_circle_at_centre _ _ _ _ view_den seen_den seen_sec). unfold at_centre.
      symmetry. rewrite <- scaled_leb, seen_from_centre2. cbn [seen_circle den]. f_equal; ring.
    Qed.

    Lemma seen_filter test test' :
      (forall p, test' (seen p) = test p) -> Permutation (filter test' V) (map seen (filter test T)).
    Proof. intros Hagree. rewrite <- (filter_map_commute _ _ _ _ Hagree). now apply filter_permutation. Qed.

    Lemma seen_target_tower : target_tower cell2 V = option_map seen (target_tower 1 T).
    Proof.
      unfold target_tower, shape_of, rim.
      rewrite (shape_permutation _ _ _ (seen_filter _ _ seen_on_circle)), seen_vertex.
      rewrite (only_permutation _ _ (seen_filter _ _ seen_at_centre)), only_map.
      now destruct (vertex_of _).
    Qed.

    Lemma seen_settled p : is_settled cell2 V (seen p) = is_settled 1 T p.
    Proof.
      unfold is_settled. rewrite seen_on_circle, seen_target_tower.
      destruct (target_tower 1 T); cbn [option_map]; now rewrite ?seen_same_point.
    Qed.

    Lemma seen_clean : is_clean cell2 V = is_clean 1 T.
    Proof.
      apply eq_true_iff_eq. unfold is_clean. rewrite !forallb_forall. split; intros Hall.
      - intros p Hp. rewrite <- seen_settled. apply Hall, in_shuffled. eauto.
      - intros q (p & <- & Hp)%in_shuffled. rewrite seen_settled. auto.
    Qed.
  End SeenTowers.

  (** ** Back to the table *)

  Lemma cell_of_centre h f : 0 < den h -> 0 < den f ->
    den f * nx h = den h * nx (seen_circle f) -> den f * ny h = den h * ny (seen_circle f) ->
    cell_of g self (Answer (nx h) (ny h) (den h)) = centre_cell f.
  Proof.
    intros Hh Hf Hx Hy. unfold cell_of, centre_cell.
    rewrite <- (nearest_shift (nx f) _ (px self) Hf), <- (nearest_shift (ny f) _ (py self) Hf).
    f_equal; f_equal; apply nearest_proportional; auto using Z.mul_pos_pos.
    - transitivity (px (turn_back g (den f * nx h) (den f * ny h))); [|rewrite Hx, Hy]; frame_identity.
    - transitivity (py (turn_back g (den f * nx h) (den f * ny h))); [|rewrite Hx, Hy]; frame_identity.
  Qed.

  Lemma cell_of_tower p : cell_of g self (go_to (seen p)) = p.
  Proof.
    transitivity (centre_cell (dot_circle p)).
    - apply (cell_of_centre (dot_circle (seen p))); try reflexivity; frame_identity.
    - apply point_eq; apply nearest_whole.
  Qed.

  (** ** The whole view *)

  Variables (C : configuration) (view : list point).
  Hypothesis present : In self C.
  Hypothesis shown : Permutation view (map seen C).

  Lemma seen_height p : height view (seen p) = height C p.
  Proof.
    unfold height. rewrite (proj1 (Permutation_count_occ point_eq_dec _ _) shown).
    symmetry. apply count_occ_map, seen_injective.
  Qed.

  Lemma seen_tallest : tallest view = option_map seen (tallest C).
  Proof.
    destruct (tallest view) as [t'|] eqn:Hview.
    - destruct (proj1 (in_shuffled _ _ shown t') (tallest_in _ _ Hview)) as (t & <- & _).
      rewrite (proj2 (tallest_iff C t)); [reflexivity|]. intros p Hother. rewrite <- !seen_height.
      apply (tallest_some _ _ Hview). auto using seen_injective.
    - destruct (tallest C) as [t|] eqn:Htable; [exfalso|reflexivity].
      assert (Ht : In (seen t) view) by (rewrite shown; now apply in_map, tallest_in).
      destruct (tallest_none _ _ Hview Ht) as (q & Hother & Hheight).
      assert (Hq : In q view) by (rewrite in_height in *; lia).
      apply (in_shuffled _ _ shown) in Hq as (p & <- & _). rewrite !seen_height in Hheight.
      apply Nat.le_ngt in Hheight. apply Hheight, (tallest_some _ _ Htable). congruence.
  Qed.

  Lemma seen_towers : Permutation (towers view) (map seen (towers C)).
  Proof.
    apply NoDup_Permutation.
    - apply NoDup_nodup.
    - apply FinFun.Injective_map_NoDup; [exact seen_injective|apply NoDup_nodup].
    - intros q. rewrite in_towers, (in_shuffled _ _ shown), in_map_iff. now setoid_rewrite in_towers.
  Qed.

  Theorem answer_is_destination : cell_of g self (gatherR2 cell2 view) = destination C self.
  Proof.
    unfold gatherR2, destination, holds_still, target, circle_target. rewrite seen_tallest.
    destruct (tallest C); cbn [option_map]; [apply cell_of_tower|].
    pose proof (towers_nonempty C self present) as Hsome. pose proof seen_towers as Htowers.
    rewrite <- seen_self, (seen_clean (towers C)), (seen_settled (towers C)), (seen_target_tower (towers C))
      by assumption.
    destruct (seen_sec _ _ Hsome Htowers) as (Hx & Hy & _).
    pose proof (view_den _ _ Hsome Htowers). pose proof (seen_den _ Hsome).
    destruct (is_clean _ _), (is_settled _ _ self), (target_tower _ _); cbn [negb andb option_map];
      auto using cell_of_tower, cell_of_centre.
  Qed.
End Frame.

Lemma looks_and_moves_iff C p p' : In p C -> looks_and_moves C p p' <-> p' = destination C p.
Proof.
  intros Hp. split.
  - intros (g & view & [Hframe Hview] & ->). now apply answer_is_destination.
  - intros ->. exists (Frame 1 0 false), (map (see (Frame 1 0 false) p) C). split; [now split|].
    symmetry. now apply answer_is_destination.
Qed.

Theorem round_is_table_round activated C C' : round activated C C' <-> C' = table_round activated C.
Proof.
  split.
  - intros [Hlength Hrobots]. apply (nth_ext _ _ origin origin); [now rewrite table_round_length|].
    rewrite Hlength. intros i Hi. change (position C' i = position (table_round activated C) i).
    rewrite table_round_position by assumption. specialize (Hrobots i Hi).
    destruct (activated i); [|assumption]. apply looks_and_moves_iff; [now apply nth_In|assumption].
  - intros ->. split; [apply table_round_length|]. intros i Hi. rewrite table_round_position by assumption.
    destruct (activated i); [|reflexivity]. apply looks_and_moves_iff; [now apply nth_In|reflexivity].
Qed.

Lemma round_moves activated C C' : round activated C C' -> Moves (destination C) C C'.
Proof. intros ->%round_is_table_round. apply table_round_moves. Qed.

Lemma round_position activated C C' i : round activated C C' -> (i < length C)%nat ->
  position C' i = if activated i then destination C (position C i) else position C i.
Proof. intros ->%round_is_table_round. apply table_round_position. Qed.

Lemma mover_reaches_target activated C C' i : round activated C C' -> (i < length C)%nat ->
  position C' i <> position C i -> position C' i = target C.
Proof.
  intros Hround Hi. rewrite (round_position _ _ _ _ Hround Hi).
  destruct (activated i), (destination_cases C (position C i)); congruence.
Qed.
