(** * From the circle to the rule's answer, with no program in it *)

From Gatherbot Require Export Circling.
From Gatherbot Require Thresholds.
Open Scope Z_scope.

Section Deciding.
  Context {setting : Setting}.
  Notation circle t a := (chord_circle (P t) (P a)).

  (** ** Three towers on the circle *)

  Section Triangle.
    Variables a b c shortest longest : Z.
    Let sides := [dist2 (P b) (P a); dist2 (P c) (P b); dist2 (P a) (P c)].
    Hypothesis least : 0 <= shortest < 3 /\ FirstBest (-1) sides shortest.
    Hypothesis greatest : 0 <= longest < 3 /\ FirstBest 1 sides longest.

    Lemma side_range i j : 0 <= dist2 (P i) (P j) < 2 ^ 30.
    Proof. pose proof (in_range _ _ (P_in i) (P_in j)) as Hrange. pose proof (dist2_nonneg (P i) (P j)).
    unfold sq in Hrange. lia. Qed.

    Lemma side_divides i j : (cell2 | dist2 (P i) (P j)).
    Proof.
      destruct on_grid as (g & self & -> & Hgrid). destruct (Hgrid _ (P_in i)) as [p ->], (Hgrid _ (P_in j)) as [q ->].
      rewrite seen_dist2. apply Z.divide_factor_l.
    Qed.

    Lemma three_places i : 0 <= i < 3 -> i = 0 \/ i = 1 \/ i = 2.
    Proof. lia. Qed.

    Lemma best_of_three sign x y z i : FirstBest sign [x; y; z] i -> let best := item [x; y; z] i in
      (sign * x <= sign * best /\ (x = best -> i <= 0)) /\ (sign * y <= sign * best /\ (y = best -> i <= 1)) /\
      sign * z <= sign * best.
    Proof. intros Hbest. split; [now apply (Hbest 0)|]. split; [now apply (Hbest 1)|now apply (Hbest 2)]. Qed.

    Ltac each_place :=
      destruct least as [Hshort Hleast%best_of_three], greatest as [Hlong Hgreatest%best_of_three]; unfold sides in *;
      rewrite (dist2_sym (P b) (P a)), (dist2_sym (P c) (P b)) in *;
      destruct (three_places _ Hshort) as [->|[->| ->]], (three_places _ Hlong) as [->|[->| ->]]; clear Hshort Hlong;
      cbv [item nth Z.to_nat Pos.to_nat Pos.iter_op Nat.add] in Hleast, Hgreatest |- *.

    Lemma equilateral_by_sides :
      is_equilateral cell2 (P a) (P b) (P c) = equilateral_test cell2 (item sides shortest) (item sides longest).
    Proof.
      assert (Hside : forall i, 0 <= item sides i < 2 ^ 30 /\ (cell2 | item sides i)).
      { intros i. apply every_item; [|split; [easy|apply Z.divide_0_r]].
        repeat apply Forall_cons; auto using side_range, side_divides. }
      assert (Hends : Z.min (dist2 (P b) (P c)) (Z.min (dist2 (P a) (P c)) (dist2 (P a) (P b))) = item sides shortest /\
                      Z.max (dist2 (P b) (P c)) (Z.max (dist2 (P a) (P c)) (dist2 (P a) (P b))) = item sides longest /\
                      item sides shortest <= item sides longest) by (clear Hside; each_place; lia).
      destruct Hends as (Hlo & Hhi & Horder), (Hside shortest), (Hside longest). pose proof cell2_range.
      unfold is_equilateral. rewrite Hlo, Hhi, Thresholds.equilateral_test_correct; auto; lia.
    Qed.

    Lemma vertex_by_sides (tied : bool) : P a <> P b -> tied = true <-> Tied sides longest ->
      vertex_of (uneven_triangle (P a) (P b) (P c)) =
      Some (P (item [a; b; c] (Z.rem ((if tied then shortest else longest) + 2) 3))).
    Proof.
      intros Hdiffer Htied.
      assert (Huneven : ~ (dist2 (P b) (P c) = dist2 (P a) (P b) /\ dist2 (P a) (P c) = dist2 (P a) (P b)))
        by (intros [H1 H2]; now destruct (no_equilateral _ _ _ H1 H2)).
      assert (Hwhen : tied = true <-> longest < 1 /\ item sides 1 = item sides longest \/ longest < 2 /\
        item sides 2 = item sides longest).
      { rewrite Htied. destruct greatest as [Hlong _]. unfold Tied. change (size sides) with 3. split.
        - intros (j & Hj & Hsame). assert (j = 1 \/ j = 2) as [->| ->]; lia.
        - intros [|]; [exists 1|exists 2]; lia. }
      clear Htied. revert Hwhen. unfold uneven_triangle. each_place; revert Huneven Hleast Hgreatest;
        generalize (dist2 (P a) (P b)) (dist2 (P b) (P c)) (dist2 (P a) (P c)); clear;
          intros ab bc ac Huneven Hleast Hgreatest Hwhen;
        try (exfalso; clear Hwhen; lia);
        (destruct tied; [apply proj1 in Hwhen; specialize (Hwhen eq_refl)|apply proj2 in Hwhen;
          assert (Hnot := fun H => diff_false_true (Hwhen H)); clear Hwhen]);
        repeat match goal with
               | |- context [?x =? ?y] => destruct (Z.eqb_spec x y)
               | |- context [?x <? ?y] => destruct (Z.ltb_spec x y)
               end; first [reflexivity|exfalso; lia].
    Qed.
  End Triangle.

  Lemma no_vertex (l : list Z) : size l <> 3 -> vertex_of (shape_of_rim cell2 (map P l)) = None.
  Proof. now destruct l as [|a [|b [|c [|d l]]]]. Qed.

  Lemma rim_distinct t a dot cross rim : Solved t a dot cross rim -> NoDup (map P rim).
  Proof. intros [_ _ _ ->]. apply NoDup_filter, distinct. Qed.

  (** ** Towers at the centre *)

  Definition central f j := filter (at_centre cell2 f) (skipn (Z.to_nat j) T).

  Lemma central_end f : central f (size T) = [].
  Proof. unfold central, size. now rewrite Nat2Z.id, skipn_all. Qed.

  Lemma central_step f j : valid j ->
    central f j = if at_centre cell2 f (P j) then P j :: central f (j + 1) else central f (j + 1).
  Proof.
    unfold central, P, size. intros Hj. replace (Z.to_nat (j + 1)) with (S (Z.to_nat j)) by lia.
    assert (Hn : (Z.to_nat j < List.length T)%nat) by lia. clear Hj. revert Hn. generalize T.
    induction (Z.to_nat j) as [|n IH]; intros [|p l] Hn; cbn [List.length] in Hn; try lia; [reflexivity|]. apply IH.
    lia.
  Qed.

  Lemma signed_at_centre p a dot cross x : cross <> 0 ->
    at_centre cell2 (signed_circle p a dot cross) x = at_centre cell2 (chord_circle p a dot cross) x.
  Proof. intros Hcross. unfold at_centre. now rewrite signed_from_centre2, signed_den2. Qed.

  (** What the test for the centre needs of a circle. *)
  Record Testable f half : Prop := {
    testable_half : Quotient (den f) 2 half;
    testable_sizes : Fits 30 half /\ Fits 31 (den f) /\ Fits 47 (nx f) /\ Fits 47 (ny f);
    testable_quick : forall i, clearly_off_centre cell2 f (P i) -> at_centre cell2 f (P i) = false;
    testable_exact : forall i, centre_test cell2 f (P i) = at_centre cell2 f (P i) }.

  Lemma solved_testable t a dot cross rim : Solved t a dot cross rim ->
    Testable (signed_circle (P t) (P a) dot cross) cross.
  Proof.
    intros [[third Hthird] _ _ _]. pose proof (third_cotangent _ _ _ _ _ _ Hthird) as Hcotangent.
    pose proof cell2_range as Hcell.
    destruct (numerators_fit t a _ _ Hcotangent) as [Hx Hy], (cotangent_fits _ _ Hcotangent) as (_ & Hhalf & Hnonzero).
    assert (Hden : Fits 31 (2 * cross)) by fits.
    assert (Hrange : forall i, core_range (signed_circle (P t) (P a) dot cross) (P i))
      by (repeat split; [apply Hden|apply Hx|apply Hy|apply x_fits|apply y_fits]).
    split; [split; [easy|apply Z.mul_comm]|auto|intros i; apply Thresholds.quick_test_is_safe; [lia|auto]|].
    clear Hx Hy Hhalf Hden Hcotangent. intros i. specialize (Hrange i).
    destruct Hthird as [(_ & -> & ->)|(c & _ & _ & -> & -> & _)].
    - apply (Thresholds.centre_test_by_margin _ _ _ 1); auto. lia.
    - destruct on_grid as (g & self & Hframe & Hgrid). revert Hrange Hnonzero. rewrite Hframe in *.
      destruct (Hgrid _ (P_in t)) as [t' ->], (Hgrid _ (P_in a)) as [a' ->], (Hgrid _ (P_in c)) as [c' ->],
        (Hgrid _ (P_in i)) as [i' ->].
      intros Hrange Hnonzero. apply (Thresholds.centre_test_of_triangle g self t' a' c');
        [lia| |reflexivity| |assumption].
      + generalize (see g self t') (see g self a') (see g self c'). intros p q r x [<-|[<-|[<-|[]]]]; chord_identity.
      + cbn [signed_circle den]. lia.
  Qed.

  (** ** The decision *)

  (** The core's target, and its count of the towers that are neither on the circle nor at the target. *)
  Definition Counted f (rim : list Z) vertex target others :=
    (size T = size rim \/ vertex <> -1) /\ target = vertex /\ others = size T - size rim \/
    vertex = -1 /\ Means target (only (filter (at_centre cell2 f) T)) /\
    others = size T - size rim - (if target =? -1 then 0 else 1).

  Section Decision.
    Variables (view : list point) (f : Definitions.circle) (on : list Z).
    Hypothesis shown : Permutation T (towers view).
    Hypothesis several : 2 <= size T.
    Hypothesis smallest : IsSec T f.
    Hypothesis on_it : Permutation (map P on) (filter (on_circle f) T).

    Notation V := (towers view).
    Let off := filter (fun p => negb (on_circle f p)) T.

    Lemma same_sec : 0 < den (sec V) /\ same_circle (sec V) f.
    Proof.
      assert (Hsome : V <> []) by (intros Hempty; pose proof has_robot as Hin; now rewrite shown, Hempty in Hin).
      split; [apply (sec_correct _ Hsome)|]. apply (sec_unique _ _ Hsome), (sec_kept _ _ _ smallest); intros p;
        rewrite <- shown; [auto|].
      apply smallest.
    Qed.

    Lemma same_on p : on_circle (sec V) p = on_circle f p.
    Proof. apply same_circle_on; apply same_sec || apply smallest. Qed.

    Lemma same_target : target_tower cell2 V =
      match vertex_of (shape_of_rim cell2 (map P on)) with Some v => Some v | None =>
        only (filter (at_centre cell2 f) T) end.
    Proof.
      unfold target_tower, shape_of, rim. rewrite (filter_ext _ _ same_on), (shape_permutation _ _ _ on_it).
      rewrite (shape_permutation _ _ _ (filter_permutation _ _ _ shown)),
        (only_permutation _ _ (filter_permutation _ _ _ shown)).
      now rewrite (filter_ext _ _ (fun p => same_circle_at_centre cell2 _ _ p (proj1 same_sec) (sec_den _ _ smallest)
        (proj2 same_sec))).
    Qed.

    Lemma off_size : size off = size T - size on.
    Proof.
      rewrite <- (size_map P on). unfold size, off. rewrite (Permutation_length on_it). clear.
      induction T as [|p l IH]; [reflexivity|].
      cbn [filter]. destruct (on_circle f p); cbn [negb List.length]; lia.
    Qed.

    (** The towers on the circle are equally far from its centre, and there are at least two. *)
    Lemma central_is_off p : only (filter (at_centre cell2 f) T) = Some p -> In p off.
    Proof.
      intros Honly. pose proof (only_some _ _ Honly) as Hunique.
      pose proof (proj2 (Hunique p) eq_refl) as [Hp Hcentral]%filter_In.
      apply filter_In. split; [assumption|]. destruct (on_circle f p) eqn:Hon; [exfalso|reflexivity].
      apply on_circle_true in Hon.
      assert (Hall : gathered_at p T).
      { apply (sec_of_one_point _ _ _ smallest). intros q Hq Hqon. apply Hunique, filter_In. split; [assumption|].
        unfold at_centre in *. rewrite from_centre2_power in *. now rewrite Hqon, <- Hon. }
      enough (0 = 1) by discriminate. apply P_injective; [lia..|]. now rewrite (Hall _ (P_in 0)), (Hall _ (P_in 1)).
    Qed.

    Lemma clean_iff : is_clean cell2 V = true <-> forall p, In p off -> target_tower cell2 V = Some p.
    Proof.
      unfold is_clean, is_settled, off. rewrite forallb_forall.
      split; intros Hall p; generalize (Hall p); clear Hall; rewrite filter_In, same_on;
        assert (Hsame : In p T <-> In p V) by (now rewrite shown);
        (destruct (on_circle f p), (target_tower cell2 V) as [t|]; [..|destruct (same_point_spec p t)|]);
        cbn [negb orb] in *; intuition congruence.
    Qed.

    Lemma counted_right vertex target others : Means vertex (vertex_of (shape_of_rim cell2 (map P on))) ->
      Counted f on vertex target others -> Means target (target_tower cell2 V) /\
        (is_clean cell2 V = true <-> others = 0).
    Proof.
      unfold Counted. rewrite clean_iff, same_target, <- off_size. pose proof off_size as Hsize.
      pose proof central_is_off as Hcentral.
      assert (Hnodup : NoDup off) by apply NoDup_filter, distinct.
      assert (Hempty : forall tower, (forall p, tower = Some p -> ~ In p off) -> (forall p,
        In p off -> tower = Some p) <-> size off = 0).
      { clear. intros tower Hnone. destruct off as [|p l]; [easy|]. split; [|easy]. intros Hall.
        destruct (Hnone p); auto using in_eq. }
      destruct (vertex_of _) as [v|] eqn:Hvertex.
      - intros Hmeans [(_ & -> & ->)|(-> & _)]; [|destruct Hmeans; lia]. split; [assumption|]. apply Hempty.
        intros p [= <-] [_ Hoff]%filter_In.
        apply vertex_on_rim in Hvertex as [_ Hon]. rewrite on_it, filter_In in Hon. now rewrite (proj2 Hon) in Hoff.
      - intros ->. destruct (only _) as [p|].
        + specialize (Hcentral p eq_refl). clear Hempty. clearbody off. intros [(Hfull & _)|(_ & Hmeans & ->)].
          { destruct off; [easy|]. rewrite size_cons in Hsize. unfold size in *. lia. }
          split; [assumption|]. destruct Hmeans as [Hvalid _], (Z.eqb_spec target (-1)); [lia|].
          clear - Hcentral Hnodup. destruct off as [|q [|r l]]; [easy| |].
          * split; [reflexivity|]. destruct Hcentral as [->|[]]. now intros _ q [->|[]].
          * split; [|unfold size; cbn [List.length]; lia]. intros Hall. apply NoDup_cons_iff in Hnodup as [[] _]. left.
            pose proof (Hall q ltac:(listed)). pose proof (Hall r ltac:(listed)). congruence.
        + rewrite Hempty by easy. cbn [Means]. intros [(_ & -> & ->)|(_ & -> & ->)]; cbn [Z.eqb Pos.eqb]; lia.
    Qed.

    Theorem decision vertex target others : tallest view = None ->
      Means vertex (vertex_of (shape_of_rim cell2 (map P on))) -> Counted f on vertex target others ->
      -1 <= target < size T /\
      gatherR2 cell2 view =
        if negb (others =? 0) && on_circle f origin then go_to origin
        else if target =? -1 then Answer (nx (sec V)) (ny (sec V)) (den (sec V)) else go_to (P target).
    Proof.
      intros Hnone Hvertex Hcounted. destruct (counted_right _ _ _ Hvertex Hcounted) as [Hmeans Hclean].
      split; [now apply means_range in Hmeans|]. rewrite <- Z.eqb_eq in Hclean. apply eq_true_iff_eq in Hclean.
      unfold gatherR2, is_settled. rewrite Hnone, Hclean, same_on. destruct (target_tower cell2 V) as [p|].
      - destruct Hmeans as [Hvalid <-], (Z.eqb_spec target (-1)); [lia|].
        destruct (others =? 0), (on_circle f origin), (same_point_spec origin (P target)) as [<-|]; reflexivity.
      - now rewrite Hmeans, orb_false_r.
    Qed.
  End Decision.

  (** ** The tallest tower *)

  Section Heights.
    Variables (view : list point) (i : Z).
    Let counts := map (fun p => Z.of_nat (height view p)) T.
    Hypothesis shown : Permutation T (towers view).
    Hypothesis first : valid i /\ FirstBest 1 counts i.

    Lemma tallest_by_counts : (Tied counts i -> tallest view = None /\ 2 <= size T) /\
      (~ Tied counts i -> tallest view = Some (P i)).
    Proof.
      destruct first as [Hi Hbest]. unfold Tied, FirstBest, counts in *. rewrite size_map in *.
      assert (Hmost : forall j, valid j -> (height view (P j) <= height view (P i))%nat /\
        (height view (P j) = height view (P i) -> i <= j)).
      { intros j Hj. specialize (Hbest j Hj). rewrite !item_map in Hbest by assumption. lia. }
      assert (Hin : forall p, In p view <-> In p T) by (intros p; now rewrite shown, in_towers). clear Hbest. split.
      - intros (j & Hj & Hsame). rewrite !item_map in Hsame by lia. split; [|lia].
        destruct (tallest view) as [p|] eqn:Htallest; [exfalso|reflexivity].
        destruct (in_P p) as (k & Hk & <-); [now apply Hin, tallest_in|]. apply tallest_some in Htallest.
        assert (Hless : forall l, valid l -> l <> k -> (height view (P l) < height view (P k))%nat)
          by (intros l Hl Hother; apply Htallest; auto using P_injective).
        pose proof (Hless i). pose proof (Hless j). pose proof (Hmost k). lia.
      - intros Hsingle. apply tallest_iff. intros p Hother. pose proof (proj1 (in_height _ _) (proj2 (Hin _) (P_in i))).
        destruct (Nat.eq_dec (height view p) 0) as [->|Hsome]; [assumption|].
        destruct (in_P p) as (j & Hj & <-); [apply Hin, in_height; lia|]. destruct (Hmost j Hj).
        assert (j <> i) by congruence.
        apply Nat.nle_gt. intros Hasmany. apply Hsingle. exists j. rewrite !item_map by assumption. lia.
    Qed.
  End Heights.
End Deciding.

(** ** Lowest terms *)

Definition gcd3 x y d := Z.gcd (Z.gcd x y) d.

Lemma gcd3_scaled k x y d : gcd3 (x * k) (y * k) (d * k) = gcd3 x y d * Z.abs k.
Proof. unfold gcd3. now rewrite Z.gcd_mul_mono_r, <- (Z.gcd_abs_r _ (d * k)), Z.abs_mul, Z.gcd_mul_mono_r, Z.gcd_abs_r,
  Z.abs_involutive. Qed.

Lemma gcd3_divides x y d : d <> 0 -> let g :=
  gcd3 x y d in 0 < g /\ exists x' y' d', x = x' * g /\ y = y' * g /\ d = d' * g.
Proof.
  intros Hd g. split; [pose proof (Z.gcd_nonneg (Z.gcd x y) d); pose proof (Z.gcd_eq_0_r (Z.gcd x y) d); unfold g, gcd3;
    lia|].
  assert ((g | x) /\ (g | y) /\ (g | d)) as ([x' Hx] & [y' Hy] & [d' Hd']); [|eauto 6].
  unfold g, gcd3. repeat split; eauto using Z.divide_trans, Z.gcd_divide_l, Z.gcd_divide_r.
Qed.

(** The core divides [(x, y, d)] by a common factor with the sign of [d]. That gives the lowest terms of any
    fraction with the same value. *)
Lemma reduced x y d g x0 y0 d0 : d <> 0 -> g = Z.sgn d * gcd3 x y d -> 0 < d0 -> d * x0 = d0 * x -> d * y0 = d0 * y ->
  let g0 := gcd3 x0 y0 d0 in Quotient x g (x0 / g0) /\ Quotient y g (y0 / g0) /\ Quotient d g (d0 / g0).
Proof.
  intros Hd Hg Hd0 Hx Hy g0.
  assert (Hsame : g0 * d = g * d0).
  { pose proof (gcd3_scaled d x0 y0 d0) as H.
    rewrite (Z.mul_comm x0), (Z.mul_comm y0), Hx, Hy, !(Z.mul_comm d0), gcd3_scaled in H.
    fold g0 in H. rewrite Hg, (Z.abs_eq d0) in * by lia. clear - H Hd. destruct (sign_cases d Hd) as [[-> ?]|[-> ?]];
      [rewrite Z.abs_eq in H by lia|rewrite Z.abs_neq in H by lia]; lia. }
  destruct (gcd3_divides x0 y0 d0) as (Hpositive & x' & y' & d' & Ex & Ey & Ed); [lia|].
  fold g0 in Hpositive, Ex, Ey, Ed.
  clearbody g0. clear Hg. subst x0 y0 d0. rewrite !Z.div_mul by lia.
  assert (d = d' * g) as -> by (apply (Z.mul_reg_l _ _ g0); lia).
  repeat split; try lia; apply (Z.mul_reg_l _ _ (d' * g0)); lia.
Qed.

Lemma quotient_fits k a b q : Quotient a b q -> Fits k a -> Fits k q.
Proof. intros [Hb ->] [Hk Ha]. split; [assumption|]. rewrite Z.abs_mul in Ha. assert (1 <= Z.abs b) by lia.
pose proof (Z.abs_nonneg q). nia. Qed.

Lemma two_gcds x y d g : d <> 0 -> g = Z.sgn d * Z.gcd x d -> g <> 0 /\ Z.sgn g * Z.gcd y g = Z.sgn d * gcd3 x y d.
Proof.
  intros Hd Hg. pose proof (Z.gcd_nonneg x d). pose proof (Z.gcd_eq_0_r x d).
  assert (Z.sgn g = Z.sgn d /\ Z.abs g = Z.gcd x d) as [Hsign Hsize] by lia. split; [lia|].
  unfold gcd3. now rewrite Hsign, <- Z.gcd_abs_r, Hsize, Z.gcd_assoc, (Z.gcd_comm y).
Qed.
