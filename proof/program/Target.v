(** * The two parts of shared/target.ts *)

From Gatherbot Require Export Helpers Deciding.
Open Scope Z_scope.

Section Target.
  Context {setting : Setting}.
  Notation circle t a := (chord_circle (P t) (P a)).
  Notation aiming f has_robot target :=
    [(Nx, int (nx f)); (Ny, int (ny f)); (Den, int (den f)); (HasRobot, Boolean has_robot); (Target, int target)].

  (** ** The triangle. The same statement first asks whether the robot is on the circle. *)

  Lemma runs_triangle t a dot cross r rim s : let f := signed_circle (P t) (P a) dot cross in
    At ((OnCircle, Array r) :: [(Nx, int (nx f)); (Ny, int (ny f))] ++ chord (P t) (P a) dot cross)%list s ->
    Stored r rim s -> Solved t a dot cross rim ->
    Runs (in_main triangle_if) s (Next (fun s => exists has_robot target,
      At ((OnCircle, Array r) :: aiming f has_robot target) s /\ Stored r rim s /\
      has_robot = on_circle (circle t a dot cross) origin /\
        Means target (vertex_of (shape_of_rim cell2 (map P rim))))).
  Proof.
    intros f Hat Hr Hsolved. subst f. pose proof tower_count. pose proof (solved_size _ _ _ _ _ Hsolved).
    pose proof (solved_cotangent _ _ _ _ _ Hsolved) as Hcotangent.
    destruct (cotangent_fits _ _ Hcotangent) as (_ & Hcross & _).
    open. unfold triangle_if. enter.
    apply (runs_enclose (P t) (P a) dot cross origin); [close|apply P_in|apply P_in|apply has_robot|assumption|].
    intros side S Hside Hrounded Hsign HS. open_entries HS.
    assert (Hrobot : negb (negb (rounded side =? 0)) = on_circle (circle t a dot cross) origin) by
      (unfold on_circle; linear).
    clear Hrounded Hsign. run.
    2: { close. split; [assumption|]. now rewrite no_vertex by linear. }
    destruct rim as [|i [|j [|k [|]]]]; try linear. change (item [i; j; k] 0) with i.
    pose proof (solved_indices _ _ _ _ _ Hsolved) as Hindices.
    pose proof (rim_distinct _ _ _ _ _ Hsolved) as (Hdiffer & _)%first_three_differ.
    assert (valid i /\ valid j /\ valid k) as (? & ? & ?) by (repeat apply conj; apply Hindices; listed).
    revert Hrobot. generalize (negb (negb (rounded side =? 0))). intros has_robot Hrobot. run.
    apply (runs_unrolled _ _ enough). intros more. run.
    set (sides := [dist2 (P j) (P i); dist2 (P k) (P j); dist2 (P i) (P k)]).
    assert (Hsmall : forall x, In x sides -> Fits 30 x).
    { intros x [<-|[<-|[<-|[]]]]; (split; [easy|]); (rewrite Z.abs_eq; [apply Z.lt_le_incl|]; apply side_range). }
    match goal with |- context [put _ [Some ?x; Some ?y; Some ?z] _] =>
      change [Some x; Some y; Some z] with (map Some sides) end.
    pose proof (equilateral_by_sides i j k) as Hequilateral. pose proof (vertex_by_sides i j k) as Hvertex.
    cbv zeta in Hequilateral, Hvertex. fold sides in Hequilateral, Hvertex.
    assert (Hthree : size sides = 3) by reflexivity. clearbody sides.
    apply (runs_least _ sides); [contents|linear|assumption|]. intros shortest Hshortest Hleast. run.
    apply (runs_greatest _ sides); [contents|linear|assumption|]. intros longest Hlongest Hgreatest.
    pose proof (Hsmall _ (item_in _ _ Hshortest)). pose proof (Hsmall _ (item_in _ _ Hlongest)).
    rewrite Hthree in Hshortest, Hlongest.
    specialize (Hequilateral shortest longest (conj Hshortest Hleast) (conj Hlongest Hgreatest)).
    specialize (Hvertex shortest longest (conj Hshortest Hleast) (conj Hlongest Hgreatest)).
    revert Hequilateral. unfold equilateral_test. cbv zeta. unround. intros Hequilateral.
    assert (Hplace : forall n, 0 <= n -> 0 <= Z.rem (n + 2) 3 < 3) by (intros; apply Z.rem_bound_pos; lia).
    pose proof (Hplace _ (proj1 Hshortest)). pose proof (Hplace _ (proj1 Hlongest)). clear Hplace.
    pose proof (indices_item _ (Z.rem (shortest + 2) 3) Hindices).
    pose proof (indices_item _ (Z.rem (longest + 2) 3) Hindices).
    run; repeat match goal with H : (_ <=? _) = _ |- _ => rewrite H in Hequilateral; clear H end.
    1: { close. split; [assumption|]. cbn [map shape_of_rim]. now rewrite Hequilateral. }
    all: apply (runs_tied _ sides); [contents|linear|assumption|linear|]; intros tied Htied;
      specialize (Hvertex tied Hdiffer Htied).
    all: clear Htied; destruct tied; run; close; (split; [assumption|]); cbn [map shape_of_rim]; rewrite Hequilateral;
      cbn [andb].
    all: rewrite Hvertex; split; [linear|reflexivity].
  Qed.

  (** ** The tower at the centre *)

  Section Centre.
    Variables (f : Definitions.circle) (half : Z) (has_robot : bool).
    Hypothesis testable : Testable f half.

    Notation seeking target others candidate central found :=
      ((Unsettled, int others) :: (Candidate, int candidate) :: (Central, int central) :: (Found,
        int found) :: aiming f has_robot target).

    Lemma runs_off_centre target others j tower found s : At (seeking target others j tower found) s ->
      0 < j <= size T ->
      Runs (in_main off_centre_loop) s (Next (fun s => exists i,
        At ((U, int (den f * px (P i) - nx f)) :: seeking target others i tower found) s /\
        0 <= i < j /\ central f (i + 1) = central f j)).
    Proof.
      intros Hat Hj. pose proof tower_count. destruct testable as [_ (_ & ? & ? & _) Hquick _].
      apply (runs_while _ _ enough (fun m s => At (seeking target others m tower found) s /\ 0 < m <= j /\
        central f m = central f j) j);
        [lia|split; [assumption|split; [lia|reflexivity]]|].
      clear s Hat. intros m s (Hat & Hm & Hsame). open. run.
      2, 3: close; rewrite Z.sub_add; split; [linear|assumption].
      close. split; [close|linear]. split; [linear|]. rewrite central_step, Z.sub_add, Hquick; [assumption| |linear].
      unfold clearly_off_centre. cbv zeta. unround. now apply Z.lt_gt, Z.ltb_lt.
    Qed.

    Lemma runs_central target others s : At (seeking target others (size T) (-1) 0) s ->
      Runs (in_main centre_loop) s (Next (fun s => exists tower found,
        At (seeking target others 0 tower found) s /\ Means tower (only (filter (at_centre cell2 f) T)))).
    Proof.
      intros Hat. pose proof tower_count. destruct testable as [Hhalf (? & ? & ? & ?) _ Hexact].
      apply (runs_while _ _ enough (fun m s => exists tower found, At (seeking target others m tower found) s /\
        0 <= m <= size T /\ found = size (central f m) /\ found <= size T - m /\
          Means tower (only (central f m))) (size T)); [lia| |].
      { exists (-1), 0. rewrite central_end. split; [assumption|]. repeat split; lia. }
      clear s Hat. intros m s (tower & found & Hat & Hm & Hfound & Hfew & Hmeans). open. run.
      2: { replace m with 0 in * by linear. now close. }
      eapply runs_next; [eapply runs_off_centre; [close|linear]|]. cbv beta iota. intros s (i & Hat & Hi & Hsame).
      rewrite <- Hsame in *. clear Hsame. assert (Hvalid : valid i) by linear.
      pose proof (central_step f i Hvalid) as Hstep. rewrite <- Hexact in Hstep. revert Hstep.
      unfold centre_test, exactSign, shift_left.
      replace (den f / 2) with half by (destruct Hhalf as [_ ->]; now rewrite Z.div_mul).
      cbv zeta. change (2 ^ 25) with 33554432. change (5 * 10 ^ 13) with 50000000000000. unround. intros Hstep. open.
      run.
      all: change Doubles.int32 with int32 in Hstep; repeat match goal with H : ?test = _ |- _ =>
             lazymatch test with _ <? _ => idtac | _ <=? _ => idtac end; rewrite H in Hstep; clear H end.
      all: close; [|linear]; rewrite Hstep, ?size_cons; do 3 (split; [linear|]); try assumption.
      all: destruct (central f (i + 1)); first [exfalso; linear|now split].
    Qed.

    Lemma runs_centre r rim vertex s : At ((OnCircle, Array r) :: aiming f has_robot vertex) s -> Stored r rim s ->
      0 <= size rim <= size T -> -1 <= vertex < size T ->
      Runs (in_main centre_if) s (Next (fun s => exists target others,
        At ((Unsettled, int others) :: aiming f has_robot target) s /\ -1 <= others <= 64 /\
          Counted f rim vertex target others)).
    Proof.
      intros Hat Hr Hrim Hvertex. pose proof sizes as (Hxs & _ & ?). open. unfold centre_if. enter; rewrite ?Hxs in *.
      2, 3: close; split; [linear|left; linear].
      eapply runs_next; [eapply runs_central; close|]. cbv beta iota. intros s (tower & found & Hat & Hmeans).
      pose proof (means_range _ _ Hmeans). open. run.
      all: close; split; [linear|right]; split; [linear|]; split; [assumption|]; destruct (Z.eqb_spec tower (-1));
        linear.
    Qed.
  End Centre.
End Target.
