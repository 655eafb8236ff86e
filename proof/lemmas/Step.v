(** * One round with no tallest tower before or after, seen on the towers

    This is the heart of the proof: either nothing changes but who is where, or the phase moves along its table. *)

From Gatherbot Require Export Towers.

Local Hint Resolve spread_nonempty spread_den spread_sec rim_nodup : core.

Section Step.
  (** The towers before and after. Someone has reached the target, nobody has gone anywhere else, and in a dirty
      phase the rim has held still. *)
  Variables T T' : list point.
  Hypothesis spread : Spread T.
  Hypothesis spread' : Spread T'.
  Hypothesis arrived : In (circle_target T) T'.
  Hypothesis came_from : forall p, In p T' -> In p T \/ p = circle_target T.
  Hypothesis held_still : is_clean 1 T = false -> incl (rim T) T'.

  Definition step_is_allowed :=
    circle_phase T' = circle_phase T /\ (forall p, circle_destination T' p = circle_destination T p)
    \/ In (circle_phase T') (next_phases (circle_phase T)).

  (** ** When the circle and its case stay *)

  Section SameCircle.
    Hypothesis circle_stays : same_circle (sec T') (sec T).
    Hypothesis shape_stays : shape_of 1 T' = shape_of 1 T.

    (** A centre target is now a tower at the centre. If it is the only one, it is the target. If there are
        several, there was no target tower before either, and both targets are the rounded centre. *)
    Lemma target_stays : circle_target T' = circle_target T.
    Proof.
      destruct (vertex_of (shape_of 1 T)) as [v|] eqn:Hvertex.
      { rewrite (vertex_is_target T v), (vertex_is_target T' v); congruence. }
      pose (central := filter (at_centre 1 (sec T))).
      assert (Hbefore : target_tower 1 T = only (central T)) by (unfold target_tower; now rewrite Hvertex).
      assert (Hafter : target_tower 1 T' = only (central T')).
      { unfold target_tower. rewrite shape_stays, Hvertex. f_equal.
        apply filter_ext. intros p. apply same_circle_at_centre; auto. }
      assert (Hcentral : In (circle_target T) (central T'))
        by (apply filter_In; auto using centre_target_at_centre).
      unfold circle_target at 1. rewrite Hafter. destruct (only (central T')) as [t'|] eqn:Honly'.
      { symmetry. now apply (only_some _ _ Honly'). }
      rewrite (same_circle_centre_cell _ (sec T)) by auto.
      unfold circle_target in *. rewrite Hbefore in *. destruct (only (central T)) as [t|] eqn:Honly; [|reflexivity].
      rewrite (only_intro _ t) in Honly'; [discriminate|apply NoDup_filter, spread'|assumption|].
      intros p [[Hp|]%came_from Hnear]%filter_In; [|assumption]. now apply (only_some _ _ Honly), filter_In.
    Qed.

    Lemma on_circle_stays p : on_circle (sec T') p = on_circle (sec T) p.
    Proof. apply same_circle_on; auto. Qed.

    Lemma clean_stays : is_clean 1 T = true -> is_clean 1 T' = true.
    Proof.
      rewrite !clean_iff by assumption. intros Hclean p Hp.
      rewrite target_stays, <- on_circle_true, on_circle_stays, on_circle_true.
      destruct (came_from p Hp); auto.
    Qed.

    Lemma same_circle_step : step_is_allowed.
    Proof.
      pose proof clean_stays as Hclean. unfold step_is_allowed, circle_phase, circle_destination.
      rewrite shape_stays, target_stays. destruct (is_clean 1 T), (is_clean 1 T').
      - now left.
      - now discriminate Hclean.
      - right. destruct (shape_of 1 T); cbn; auto.
      - left. split; [reflexivity|]. intros p. now rewrite on_circle_stays.
    Qed.
  End SameCircle.

  Lemma rim_kept_step : incl (rim T) T' -> target_is_safe T -> step_is_allowed.
  Proof.
    intros Hrim Hsafe.
    assert (Hold : forall p, In p T' -> In p T \/ power (sec T) p < 0) by (intros p [| ->]%came_from; auto).
    assert (Hsame : same_circle (sec T') (sec T)).
    { apply sec_unique, (sec_kept T); auto.
      - intros p Hp Hon. now apply Hrim, in_rim.
      - intros p [Hp|Hinside]%Hold; [now apply spread_encloses|lia]. }
    apply same_circle_step; [assumption|]. apply shape_permutation, NoDup_Permutation; auto.
    intros p. unfold rim at 1. rewrite filter_In, (on_circle_stays Hsame), on_circle_true. split.
    - intros [[Hp|Hinside]%Hold Hon]; [now apply in_rim|lia].
    - intros Hp. split; [now apply Hrim|now apply in_rim].
  Qed.

  (** ** Dd, Ed, Id, Sd and Gd: the rim holds still, and a stray shows that there is room inside *)

  Lemma dirty_step : is_clean 1 T = false -> step_is_allowed.
  Proof.
    intros Hdirty. destruct (dirty_has_stray T spread Hdirty) as (p & _ & Hinside & _).
    apply rim_kept_step; [auto|now apply (room_inside T spread p)].
  Qed.

  (** ** The clean phases *)

  Lemma fills_three X l : Spread X -> incl X l -> (length l <= 3)%nat -> incl l X.
  Proof. intros [Hnodup Hlength] Hincl Hshort. apply NoDup_length_incl; auto. lia. Qed.

  Section Clean.
    Hypothesis clean : is_clean 1 T = true.

    Lemma clean_before : incl T (circle_target T :: rim T).
    Proof.
      intros p Hp. destruct (proj1 (clean_iff T spread) clean p Hp); [right; now apply in_rim|now left].
    Qed.

    Lemma clean_after : incl T' (circle_target T :: rim T).
    Proof. intros p [Hp| ->]%came_from; [now apply clean_before|now left]. Qed.

    (** Dc: the rim and the target are three cells, so no tower can have emptied. *)
    Lemma diameter_step : (length (rim T) <= 2)%nat -> step_is_allowed.
    Proof.
      intros Hshort%le_n_S. apply rim_kept_step.
      - intros p Hp. apply (fills_three T' _ spread' clean_after Hshort). now right.
      - left. apply (fills_three T _ spread clean_before Hshort). now left.
    Qed.

    (** Ic and Sc: likewise. *)
    Lemma vertex_step v : vertex_of (shape_of 1 T) = Some v -> step_is_allowed.
    Proof.
      intros Hvertex. destruct (vertex_on_rim _ _ _ Hvertex) as [Hthree Hv].
      rewrite <- (vertex_is_target T v Hvertex) in Hv. apply rim_kept_step.
      - apply fills_three; [assumption| |lia]. now intros p [<-|Hp]%clean_after.
      - left. now apply in_rim.
    Qed.

    (** Two towers, and a third that is inside their circle but not at its centre, are Dd. *)
    Lemma side_and_stray a b t : incl T' [t; a; b] ->
      power (diameter_circle a b) t < 0 -> at_centre 1 (diameter_circle a b) t = false -> circle_phase T' = Dd.
    Proof.
      intros Hthree Hinside Hfar. pose proof (fills_three T' _ spread' Hthree (le_n 3)) as Hall.
      assert (Hsame : same_circle (sec T') (diameter_circle a b)).
      { apply sec_unique, sec_of_diameter; auto; try (apply Hall; listed).
        destruct (power_diameter a b). intros p [<-|[<-|[<-|[]]]]%Hthree; lia. }
      assert (Hoff : on_circle (sec T') t = false).
      { rewrite (same_circle_on _ (diameter_circle a b)) by (auto; easy). apply Z.eqb_neq. lia. }
      assert (Hshape : shape_of 1 T' = Diameter).
      { apply short_rim_is_diameter, (NoDup_incl_length (l' := [a; b])); auto.
        intros p [[<-|Hp]%Hthree Hon]%filter_In; [congruence|assumption]. }
      unfold circle_phase. rewrite Hshape. destruct (is_clean 1 T') eqn:Hclean; [exfalso|reflexivity].
      apply clean_iff in Hclean; [|assumption].
      destruct (Hclean t) as [Hon%on_circle_true|Htarget]; [apply Hall; listed|congruence|].
      rewrite <- (same_circle_at_centre _ (sec T')), Htarget, centre_target_at_centre in Hfar; auto; try easy.
      now rewrite Hshape.
    Qed.

    (** Ec: the target is strictly inside. Either all corners remain, or one side does and the phase is Dd. *)
    Section Equilateral.
      Hypothesis equilateral : shape_of 1 T = Equilateral.

      Lemma equilateral_facts a b c : Permutation (rim T) [a; b; c] ->
        passes_through (sec T) [a; b; c] /\ is_equilateral 1 a b c = true /\
        at_centre 1 (sec T) (circle_target T) = true.
      Proof.
        intros Horder. split; [|split].
        - intros p Hp. rewrite <- Horder in Hp. now apply in_rim.
        - apply equilateral_shape. now rewrite <- (shape_permutation _ _ _ Horder).
        - apply centre_target_at_centre; [assumption|]. now rewrite equilateral.
      Qed.

      Lemma corner_gone_step a b c : Permutation (rim T) [a; b; c] -> ~ In c T' -> step_is_allowed.
      Proof.
        intros Horder Hgone. destruct (equilateral_facts a b c Horder) as (Hthrough & Heven & Hnear).
        right. rewrite (side_and_stray a b (circle_target T)).
        - unfold circle_phase. rewrite equilateral, clean. cbn. auto.
        - intros p Hp. destruct (clean_after p Hp) as [|Hrim]; [now left|].
          rewrite Horder in Hrim. destruct Hrim as [|[|[<-|[]]]]; listed.
        - apply (centre_inside_side_circle (sec T) a b c); auto.
        - apply (centre_far_from_side (sec T) a b c); auto.
      Qed.

      Lemma equilateral_step a b c : rim T = [a; b; c] -> step_is_allowed.
      Proof.
        intros Hrim.
        destruct (in_dec point_eq_dec a T') as [Ha|Hgone].
        2: { apply (corner_gone_step b c a); [rewrite Hrim; apply (Permutation_cons_append [b; c])|assumption]. }
        destruct (in_dec point_eq_dec b T') as [Hb|Hgone].
        2: { apply (corner_gone_step a c b); [rewrite Hrim; apply perm_skip, perm_swap|assumption]. }
        destruct (in_dec point_eq_dec c T') as [Hc|Hgone].
        2: { apply (corner_gone_step a b c); [now rewrite Hrim|assumption]. }
        destruct (equilateral_facts a b c) as (Hthrough & Heven & Hnear); [now rewrite Hrim|].
        apply rim_kept_step.
        - rewrite Hrim. now intros p [<-|[<-|[<-|[]]]].
        - right. apply (centre_inside_circle (sec T) a b c); auto.
      Qed.
    End Equilateral.

    (** Of four towers on the new circle, three are not the target, and so were on the old one. *)
    Lemma general_keeps_circle : (4 <= length (rim T'))%nat -> same_circle (sec T') (sec T).
    Proof.
      intros Hfour. destruct (all_but_one (circle_target T) (rim T')) as (l & Hnodup & Hlength & Hl); auto.
      destruct l as [|a [|b [|c l]]]; cbn [length] in Hlength; try lia.
      assert (Hboth : forall p, In p [a; b; c] -> power (sec T') p = 0 /\ power (sec T) p = 0).
      { intros p Hp. destruct (Hl p) as [[Hin Hon]%in_rim Hother]; [revert Hp; listed|]. split; [assumption|].
        destruct (clean_after p Hin) as [|Hrim]; [congruence|now apply in_rim]. }
      apply (three_points_fix_circle _ _ a b c); eauto using first_three_differ; apply Hboth.
    Qed.

    (** Gc: any other case may follow. But Gd may not. *)
    Lemma general_step : shape_of 1 T = General -> step_is_allowed.
    Proof.
      intros Hgeneral. pose proof (shape_of_rim_spec 1 (rim T')) as Hrim. fold (shape_of 1 T') in Hrim.
      destruct (shape_of 1 T') eqn:Hshape.
      5: { apply same_circle_step; [now apply general_keeps_circle|congruence]. }
      all: right; unfold circle_phase; rewrite Hgeneral, clean, Hshape; destruct (is_clean 1 T'); cbn; auto 12.
    Qed.
  End Clean.

  Theorem towers_step : step_is_allowed.
  Proof.
    destruct (bool_dec (is_clean 1 T) true) as [Hclean|Hdirty%not_true_is_false]; [|now apply dirty_step].
    pose proof (shape_of_rim_spec 1 (rim T)) as Hrim. fold (shape_of 1 T) in Hrim.
    destruct (shape_of 1 T) as [| |v|v|] eqn:Hshape.
    - now apply diameter_step.
    - destruct Hrim as (a & b & c & Hrim & _). now apply (equilateral_step Hclean Hshape a b c).
    - apply (vertex_step Hclean v). now rewrite Hshape.
    - apply (vertex_step Hclean v). now rewrite Hshape.
    - now apply general_step.
  Qed.
End Step.
