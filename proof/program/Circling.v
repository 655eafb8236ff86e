(** * The invariants of the search for the circle, with no program in them *)

From Coq Require Import Reals.
From Flocq Require Import Raux.
From Gatherbot Require Export Setting.
From Gatherbot Require Distances.
Open Scope Z_scope.

Section Circling.
  Context {setting : Setting}.

  (** ** One step *)

  (** Before a step, [t] is outside the smallest circle around [support], unless the search has just begun.
      [m] falls as the radius grows. *)
  Definition Searching m t support :=
    Indices support /\ 1 <= size support <= 3 /\
    (size support = 1 /\ m = 2 ^ 154 \/
     exists old, IsSec (map P support) old /\ passes_through old (map P support) /\ 0 < power old (P t) /\
                 den old <= 2 ^ 31 /\ m = 2 ^ 154 - 1 - level old).

  Definition IsFarthest t support z :=
    0 <= z < size support /\ forall j, In j support -> dist2 (P j) (P t) <= dist2 (P (item support z)) (P t).

  (** The circle on the chord from [t] to [a] has that as its diameter, or passes through a third tower. *)
  Definition Third t a others dot cross third :=
    third = [] /\ dot = 0 /\ cross = 1 \/
    exists c, third = [c] /\ In c others /\ dot = dot_at (P t) (P a) (P c) /\ cross = cross_at (P t) (P a) (P c) /\
              0 < dot /\ cross <> 0.

  Definition Witness t a others far_dot far_cross :=
    0 < far_cross /\ forall j, In j others -> side_of (P t) (P a) far_dot far_cross (P j) <= 0.

  Notation circle t a := (chord_circle (P t) (P a)).

  (** After a step, the circle is the smallest around its new support. *)
  Record Circled t a dot cross third : Prop := {
    circled_indices : Indices (t :: a :: third);
    circled_third : Third t a third dot cross third;
    circled_sec : IsSec (map P (t :: a :: third)) (circle t a dot cross) }.

  Lemma third_cotangent t a others dot cross third : Third t a others dot cross third -> Cotangent dot cross.
  Proof.
    intros [(_ & -> & ->)|(c & _ & _ & -> & -> & _ & ?)]; [easy|].
    pose proof (angle_fits (P t) (P a) (P c)) as []; auto using P_in. now repeat split.
  Qed.

  Lemma third_size t a others dot cross third : Third t a others dot cross third -> 0 <= size third <= 1.
  Proof. now intros [(-> & _)|(c & -> & _)]. Qed.

  Lemma third_through t a others dot cross third : Third t a others dot cross third ->
    passes_through (circle t a dot cross) (map P (t :: a :: third)).
  Proof. intros [(-> & _)|(c & -> & _ & -> & -> & _)]; [apply chord_ends|apply chord_third]. Qed.

  Lemma cotangent_den p a dot cross : Cotangent dot cross -> 0 < den (chord_circle p a dot cross) <= 2 ^ 31.
  Proof. rewrite chord_den. unfold Cotangent. lia. Qed.

  Lemma others_of t support z : IsFarthest t support z ->
    size (without support z) = size support - 1 /\ forall j, In j support <-> item support z = j \/
      In j (without support z).
  Proof.
    intros [Hz%without_item _]. split; [|intros j; now rewrite Hz at 1].
    apply Permutation_length in Hz. cbn [List.length] in Hz. unfold size. lia.
  Qed.

  Lemma no_others (l : list Z) : size l = 0 -> l = [].
  Proof. now destruct l. Qed.

  Lemma step_has_witness m t support z : Searching m t support -> IsFarthest t support z ->
    exists far_dot far_cross, Witness t (item support z) (without support z) far_dot far_cross.
  Proof.
    intros (_ & _ & Hcases) Hz. destruct (others_of _ _ _ Hz) as [Hsize Hsplit].
    destruct Hcases as [[Hone _]|(old & Hold & Hthrough & Houtside & _)].
    - exists 0, 1. now rewrite (no_others (without support z)) by lia.
    - destruct (chord_witness old (P t) (P (item support z))) as (dot & cross & Hpositive & Hholds);
        [apply Hold|assumption|apply Hthrough, in_map, Hsplit; auto|].
      exists dot, cross. split; [assumption|]. intros j Hj.
      apply Hholds; [apply Hthrough, in_map|apply Hz]; apply Hsplit; auto.
  Qed.

  Lemma sec_is_near S f p : IsSec S f -> incl S T -> S <> [] -> In p T ->
    near_centre f p /\ 0 <= radius2 f <= sq 32767 * sq (den f).
  Proof.
    intros Hsec Hsome Hnonempty Hp. pose proof
      (sec_near_point S _ p _ Hsec (fun q Hq _ => in_range p q Hp (Hsome q Hq))).
    destruct S as [|q S]; [contradiction|].
    pose proof (inside_radius _ q (sec_den _ _ Hsec) (sec_encloses _ _ Hsec q (in_eq _ _))).
    assert (0 <= from_centre2 f q /\ 0 <= from_centre2 f p) by (split; apply squares_nonneg). unfold near_centre. lia.
  Qed.

  Lemma towers_in l : incl (map P l) T.
  Proof. intros p (i & <- & _)%in_map_iff. apply P_in. Qed.

  Theorem step_circles m t support z dot cross third : valid t -> Searching m t support -> IsFarthest t support z ->
    let a := item support z in
    Third t a (without support z) dot cross third ->
    (forall j, In j (without support z) -> power (circle t a dot cross) (P j) <= 0) ->
    Circled t a dot cross third /\ 0 <= 2 ^ 154 - 1 - level (circle t a dot cross) < m.
  Proof.
    intros Ht (Hindices & _ & Hcases) Hz a Hthird Hothers. destruct (others_of _ _ _ Hz) as [Hsize Hsplit].
    fold a in Hsplit.
    assert (Ha : In a support) by (apply Hsplit; auto).
    assert (Hholds : encloses (circle t a dot cross) (map P support)).
    { intros p (j & <- & [<-|Hj]%Hsplit)%in_map_iff; [|auto]. now rewrite chord_ends by listed. }
    assert (Hcircled : Circled t a dot cross third).
    { destruct Hthird as [(-> & -> & ->)|(c & -> & Hc & -> & -> & Hdot & Hcross)].
      - split; [intros i [<-|[<-|[]]]; auto|now left|apply diameter_is_sec].
      - assert (Hin : In c support) by (apply Hsplit; auto).
        split; [intros i [<-|[<-|[<-|[]]]]; auto|right; exists c; cbn [In]; auto 7|].
        destruct Hcases as [[Hone _]|(old & Hold & Hthrough & Houtside & _)];
          [now rewrite (no_others (without support z)) in Hc by lia|].
        apply (third_point_is_sec (map P support) old); auto using in_map. now apply Hz. }
    split; [assumption|]. pose proof (cotangent_den (P t) (P a) _ _ (third_cotangent _ _ _ _ _ _ Hthird)) as Hden.
    assert (0 <= level (circle t a dot cross) < 2 ^ 154).
    { apply level_bound; [lia|]. now apply (sec_is_near _ _ origin (circled_sec _ _ _ _ _ Hcircled) (towers_in _)),
        has_robot. }
    destruct Hcases as [[_ ->]|(old & Hold & _ & Houtside & Hsmall & ->)]; [lia|].
    enough (level old < level (circle t a dot cross)) by lia. pose proof (sec_den _ _ Hold).
    apply level_grows; [lia..|]. apply (radius_grows (map P support) _ _ (P t)); try easy. apply chord_ends. listed.
  Qed.

  Lemma search_goes_on t a dot cross third next : Circled t a dot cross third ->
    0 < power (circle t a dot cross) (P next) ->
    Searching (2 ^ 154 - 1 - level (circle t a dot cross)) next (t :: a :: third).
  Proof.
    intros [Hindices Hthird Hsec] Houtside. pose proof (third_size _ _ _ _ _ _ Hthird).
    split; [assumption|]. split; [rewrite !size_cons; lia|]. right. exists (circle t a dot cross).
    pose proof (cotangent_den (P t) (P a) _ _ (third_cotangent _ _ _ _ _ _ Hthird)) as [_ ?].
    eauto 6 using third_through.
  Qed.

  (** ** The filter in doubles *)

  Definition offset (x : Z) (c : R) := (IZR x - double c)%R.
  Definition far2 cx cy (p : point) :=
    (double (double (offset (px p) cx) * double (offset (px p) cx)) + double (double (offset (py p) cy) * double (offset
      (py p) cy)))%R.

  Definition Filter f cx cy inside := forall i,
    (Rlt_bool (double (far2 cx cy (P i))) (double inside) = true -> power f (P i) < 0) /\
    (Rlt_bool (double (double inside + 2)) (double (far2 cx cy (P i))) = true -> 0 < power f (P i)).

  Theorem filter_works t a dot cross third : Circled t a dot cross third ->
    let f := signed_circle (P t) (P a) dot cross in
    let cx := (double (IZR (nx f) / IZR cross) / 2)%R in
    let cy := (double (IZR (ny f) / IZR cross) / 2)%R in
    Filter (circle t a dot cross) cx cy (double (far2 cx cy (P t)) - 1).
  Proof.
    intros [_ (_ & _ & Hcross)%third_cotangent Hsec] f cx cy i.
    assert (Hnear : forall p, In p T -> near_centre f p).
    { intros p Hp. unfold near_centre, f. rewrite signed_from_centre2, signed_den2 by assumption.
      now apply (sec_is_near _ _ p Hsec (towers_in _)). }
    assert (Hsame : forall p, double (far2 cx cy p) = float_dist2 f p).
    { intros p. unfold float_dist2, float_offset. replace (IZR (den f) / 2)%R with (IZR cross); [reflexivity|].
      change (den f) with (2 * cross). rewrite mult_IZR. field. }
    destruct (Distances.filter_is_sound f) with (on_it := P t) (p := P i) as [Hinside Houtside];
      auto using P_in, has_robot; [change (2 * cross <> 0); lia|].
    unfold f in Hinside at 2 3, Houtside at 2 3.
    rewrite !signed_from_centre2, !from_centre2_power, (chord_ends _ _ _ _ (P t)) in Hinside,
      Houtside by (assumption || listed).
    pose proof (sec_den _ _ Hsec) as Hden. rewrite !Hsame. split.
    - case Rlt_bool_spec; [|easy]. intros Hless%Hinside _. apply (factor_neg _ _ Hden). lia.
    - case Rlt_bool_spec; [|easy]. intros Hmore%Houtside _. apply (Z.mul_pos_cancel_l _ _ Hden). lia.
  Qed.

  Lemma numerators_fit t a dot cross : Cotangent dot cross ->
    let f := signed_circle (P t) (P a) dot cross in Fits 47 (nx f) /\ Fits 47 (ny f).
  Proof.
    intros (Hdot & Hcross & _). destruct (x_fits t) as [_ Hx], (y_fits t) as [_ Hy].
    destruct (coordinates_bound (px (P a) - px (P t)) (py (P a) - py (P t)) 32767); [easy|apply in_range; apply P_in|].
    destruct (Distances.numerators_exact dot cross (P t) (px (P a) - px (P t), py (P a) - py (P t))) as (_ & ? & ?);
      cbn [fst snd]; try lia. now repeat split.
  Qed.

  (** ** A lap, which starts after the tower [t] *)

  (** The tower [k] steps after [t]. *)
  Definition After t k i := valid i /\ (i = t + k \/ i = t + k - size T).

  Lemma next_tower t k i : valid t -> 0 <= k < size T -> After t k i -> After t (k + 1) (Z.rem (i + 1) (size T)).
  Proof.
    unfold After. intros Ht Hk Hi. destruct (Z.eq_dec (i + 1) (size T)) as [Hlast|].
    - rewrite Hlast, Z.rem_same; lia.
    - rewrite Z.rem_small; lia.
  Qed.

  (** The first [k] towers of the lap are in the circle, and [rim] lists those that are on it. *)
  Definition Lap f t k rim :=
    let seen i := valid i /\ (t < i <= t + k \/ i <= t + k - size T) in
    NoDup rim /\ size rim <= k /\ (forall i, seen i -> power f (P i) <= 0) /\
    forall i, In i rim <-> seen i /\ power f (P i) = 0.

  Lemma lap_starts f t : valid t -> Lap f t 0 [].
  Proof. intros Ht. split; [constructor|]. split; [easy|]. split; intros i; cbn [In]; lia. Qed.

  Lemma lap_size f t k rim : Lap f t k rim -> 0 <= size rim <= k.
  Proof. split; [apply Nat2Z.is_nonneg|apply H]. Qed.

  Lemma lap_passes f t k rim i : valid t -> 0 <= k < size T -> Lap f t k rim -> After t (k + 1) i ->
    power f (P i) < 0 -> Lap f t (k + 1) rim.
  Proof.
    unfold After. intros Ht Hk (Hnodup & Hsize & Hinside & Hrim) Hi Hpower. split; [assumption|]. split; [lia|].
    split; intros j; rewrite ?Hrim; specialize (Hinside j); destruct (Z.eq_dec j i) as [->|]; lia.
  Qed.

  Lemma lap_notes f t k rim i : valid t -> 0 <= k < size T -> Lap f t k rim -> After t (k + 1) i ->
    power f (P i) = 0 -> Lap f t (k + 1) (rim ++ [i])%list.
  Proof.
    unfold After. intros Ht Hk (Hnodup & Hsize & Hinside & Hrim) Hi Hpower. split; [|split].
    - rewrite <- Permutation_cons_append. constructor; [rewrite Hrim; lia|assumption].
    - unfold size in *. rewrite app_length. cbn [List.length]. lia.
    - split; intros j; rewrite ?in_app_iff, ?Hrim; cbn [In]; specialize (Hinside j); destruct (Z.eq_dec j i) as [->|];
        lia.
  Qed.

  (** ** The end of the search *)

  Record Solved t a dot cross rim : Prop := {
    solved_third : exists third, Third t a third dot cross third;
    solved_sec : IsSec T (circle t a dot cross);
    solved_indices : Indices rim;
    solved_rim : Permutation (map P rim) (filter (on_circle (circle t a dot cross)) T) }.

  Lemma indices_distinct l : Indices l -> NoDup l -> NoDup (map P l).
  Proof.
    intros Hl. induction 1 as [|i l Hnew _ IH]; constructor.
    - intros (j & Hsame & Hj)%in_map_iff. apply P_injective in Hsame as ->; auto using in_eq, in_cons.
    - apply IH. intros j Hj. now apply Hl, in_cons.
  Qed.

  Theorem full_lap_solves t a dot cross third rim :
    Circled t a dot cross third -> Lap (circle t a dot cross) t (size T) rim -> Solved t a dot cross rim.
  Proof.
    intros [Hindices Hthird Hsec] (Hnodup & _ & Hinside & Hrim). pose proof (Hindices t (in_eq _ _)) as Ht.
    assert (Hvalid : Indices rim) by (intros i Hi%Hrim; tauto). split; [eauto| |assumption|].
    - apply (sec_kept _ _ _ Hsec); [intros p Hp _; now apply towers_in in Hp|]. intros p (i & Hi & <-)%in_P.
      apply Hinside. lia.
    - apply NoDup_Permutation; [now apply indices_distinct|apply NoDup_filter, distinct|].
      intros p. rewrite in_map_iff, filter_In, on_circle_true. split.
      + intros (i & <- & Hi%Hrim). split; [apply P_in|tauto].
      + intros [(i & Hi & <-)%in_P Hon]. exists i. rewrite Hrim. split; [reflexivity|lia].
  Qed.

  Lemma solved_cotangent t a dot cross rim : Solved t a dot cross rim -> Cotangent dot cross.
  Proof. intros [[third Hthird] _ _ _]. now apply third_cotangent in Hthird. Qed.

  Lemma solved_size t a dot cross rim : Solved t a dot cross rim -> 0 <= size rim <= size T.
  Proof.
    intros [_ _ _ Hrim%Permutation_length]. rewrite map_length in Hrim. unfold size. rewrite Hrim.
    pose proof (NoDup_incl_length (NoDup_filter (on_circle (circle t a dot cross)) distinct) (incl_filter _ T)). lia.
  Qed.
End Circling.
