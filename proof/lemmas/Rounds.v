(** * One round on the table: the paper's lemmas *)

From Gatherbot Require Export Step Heights.
Open Scope nat_scope.

Lemma destination_cases C p : destination C p = p \/ destination C p = target C.
Proof. unfold destination. destruct (holds_still C p); auto. Qed.

Lemma destination_twice C p : destination C (destination C p) = destination C p.
Proof.
  destruct (destination_cases C p) as [Hp|Hp]; rewrite Hp; [assumption|].
  now destruct (destination_cases C (target C)).
Qed.

Lemma destination_tallest C t p : tallest C = Some t -> destination C p = t.
Proof. unfold destination, holds_still, target. now intros ->. Qed.

Lemma table_round_length activated C : length (table_round activated C) = length C.
Proof. unfold table_round. now rewrite map_length, seq_length. Qed.

Lemma table_round_position activated C i : i < length C ->
  position (table_round activated C) i = if activated i then destination C (position C i) else position C i.
Proof.
  intros Hi. unfold table_round, position at 1. set (move := fun _ : nat => _).
  now rewrite (nth_indep _ _ (move 0)), map_nth, seq_nth by now rewrite ?map_length, ?seq_length.
Qed.

(** ** Moves towards one point

    It seldom matters who was activated. It is enough that each robot stayed, or went where [go] sends it. *)

Definition Moves (go : point -> point) := Forall2 (fun p p' => p' = p \/ p' = go p).

Lemma table_round_moves activated C : Moves (destination C) C (table_round activated C).
Proof.
  generalize (table_round_length activated C) (table_round_position activated C).
  generalize (destination C) (table_round activated C). intros go. revert activated.
  induction C as [|p C IH]; intros activated [|p' C'] Hlength Hpositions; try discriminate; constructor.
  - specialize (Hpositions 0 (Nat.lt_0_succ _)). destruct (activated 0); auto.
  - apply (IH (rest activated)); [now injection Hlength|]. intros i Hi. apply (Hpositions (S i)). cbn. lia.
Qed.

Section Moves.
  Variables (go : point -> point) (t : point).
  Hypothesis towards_t : forall p, go p = p \/ go p = t.

  Lemma moves_length C C' : Moves go C C' -> length C' = length C.
  Proof. induction 1; cbn; auto. Qed.

  Lemma moves_others_shrink C C' q : Moves go C C' -> q <> t -> height C' q <= height C q.
  Proof.
    intros Hmoves Hother. unfold height. induction Hmoves as [|p p' C C' Hp _ IH]; cbn; [lia|].
    destruct (point_eq_dec p' q), (point_eq_dec p q); try lia. destruct Hp, (towards_t p); congruence.
  Qed.

  Lemma moves_target_grows C C' : Moves go C C' -> height C t <= height C' t.
  Proof.
    unfold height. induction 1 as [|p p' C C' Hp _ IH]; cbn; [lia|].
    destruct (point_eq_dec p' t), (point_eq_dec p t); try lia. destruct Hp, (towards_t p); congruence.
  Qed.

  Lemma moves_came_from C C' p : Moves go C C' -> In p C' -> In p C \/ p = t.
  Proof.
    intros Hmoves. rewrite !in_height. destruct (point_eq_dec p t) as [|Hother]; [auto|].
    pose proof (moves_others_shrink _ _ p Hmoves Hother). lia.
  Qed.

  Lemma moves_stay C C' p : Moves go C C' -> In p C -> go p = p -> In p C'.
  Proof.
    induction 1 as [|q q' C C' Hq _ IH]; [easy|]. intros [->|Hp] Hstill; [left|right; auto].
    destruct Hq; congruence.
  Qed.

  Lemma moves_nobody C C' : Moves go C C' -> (forall p, In p C -> go p = p) -> C' = C.
  Proof.
    induction 1 as [|p p' C C' Hp _ IH]; intros Hstill; [reflexivity|]. f_equal.
    - rewrite Hstill in Hp by listed. tauto.
    - apply IH. intros q Hq. apply Hstill. listed.
  Qed.

  Definition restless C := length (filter (fun p => negb (same_point (go p) p)) C).

  Lemma moves_somebody C C' : Moves go C C' -> C' = C \/ In t C' /\ restless C' < restless C.
  Proof.
    assert (Hrest : go t = t) by now destruct (towards_t t).
    unfold restless. induction 1 as [|p p' C C' Hp _ IH]; [auto|].
    destruct (point_eq_dec p' p) as [->|Hmoved].
    - destruct IH as [->|[Ht Hfewer]]; [auto|]. right. split; [listed|]. cbn. destruct (same_point _ _); cbn; lia.
    - assert (p' = t /\ go p = t) as [-> Hgo] by (destruct Hp, (towards_t p); split; congruence).
      right. split; [listed|]. cbn. rewrite Hrest, Hgo, same_point_refl.
      destruct (same_point_spec t p); [contradiction|]. cbn. destruct IH as [->|]; lia.
  Qed.
End Moves.

(** ** The rule's own moves *)

Section Round.
  Variables C C' : configuration.
  Hypothesis moves : Moves (destination C) C C'.

  Let others_shrink q := moves_others_shrink _ _ (destination_cases C) C C' q moves.
  Let target_grows := moves_target_grows _ _ (destination_cases C) C C' moves.

  Lemma gathered_stays g : gathered_at g C -> C' = C.
  Proof. intros Hg. apply (moves_nobody _ _ _ moves). intros p. now apply (gathered_still C g). Qed.

  Lemma tallest_stays t : tallest C = Some t -> tallest C' = Some t.
  Proof.
    intros Ht. assert (Htarget : target C = t) by (unfold target; now rewrite Ht).
    apply tallest_iff. intros p Hother. pose proof (tallest_some _ _ Ht p Hother).
    rewrite <- Htarget in *. pose proof (others_shrink p Hother). pose proof target_grows. lia.
  Qed.

  (** One of the two halves is not the target, so it was there before. It was not the tallest, so it had a twin. *)
  Theorem never_bivalent : ~ bivalent C -> ~ bivalent C'.
  Proof.
    intros Hvalid Hbivalent. destruct (tallest C) as [t|] eqn:Htallest.
    { apply tallest_stays in Htallest. now rewrite bivalent_no_tallest in Htallest. }
    apply bivalent_iff_halves in Hbivalent as (a & b & Hdiffer & Hhalves).
    rewrite (moves_length _ _ _ moves) in Hhalves.
    assert (exists p, length C <= 2 * height C p) as [p Hhalf].
    { destruct (point_eq_dec a (target C)) as [->|Ha].
      - exists b. pose proof (others_shrink b (not_eq_sym Hdiffer)). lia.
      - exists a. pose proof (others_shrink a Ha). lia. }
    destruct (tallest_none C p Htallest) as (q & Hother & Htwin); [apply in_height; lia|].
    apply Hvalid, bivalent_iff_halves. exists q, p. split; [assumption|lia].
  Qed.

  Definition same_plan := forall p, destination C' p = destination C p.
  Definition round_is_allowed :=
    phase_of C' = phase_of C /\ same_plan \/ In (phase_of C') (next_phases (phase_of C)).

  Lemma tallest_same_plan t : tallest C = Some t -> same_plan.
  Proof. intros Ht p. now rewrite !(destination_tallest _ t) by auto using tallest_stays. Qed.

  Lemma dirty_keeps_rim : tallest C = None -> is_clean 1 (towers C) = false -> incl (rim (towers C)) C'.
  Proof.
    intros Hnone Hdirty p Hp. apply (moves_stay _ _ _ _ moves).
    - now apply in_towers, in_rim.
    - rewrite destination_by_circle by assumption. now apply dirty_rim_stays.
  Qed.

  Lemma circle_round :
    ~ bivalent C -> is_gathered C = false -> tallest C = None -> In (target C) C' -> round_is_allowed.
  Proof.
    intros Hvalid Hapart Hnone Harrived. pose proof (three_towers C Hapart Hnone Hvalid) as Hspread.
    unfold round_is_allowed, phase_of. rewrite Hapart, Hnone.
    destruct (is_gathered C') eqn:Hgathered; [|destruct (tallest C') eqn:Hnone'].
    - (* Only a clean phase leads to Gathered, since a rim is never a single point. *)
      right. unfold circle_phase. destruct (is_clean 1 (towers C)) eqn:Hclean.
      + destruct (shape_of _ _); cbn; auto 12.
      + apply is_gathered_iff in Hgathered as [g Hg]. destruct (rim_apart _ Hspread g).
        intros p Hp. now apply Hg, dirty_keeps_rim.
    - right. unfold circle_phase. destruct (shape_of _ _), (is_clean _ _); now left.
    - assert (Htarget : circle_target (towers C) = target C) by (unfold target; now rewrite Hnone).
      destruct (towers_step (towers C) (towers C')) as [[Hphase Hplan]|Hnext]; auto.
      + apply three_towers; auto using never_bivalent.
      + now rewrite Htarget, in_towers.
      + intros p. rewrite Htarget, !in_towers. now apply (moves_came_from _ _ (destination_cases C)).
      + intros Hdirty p Hp. now apply in_towers, dirty_keeps_rim.
      + left. split; [assumption|]. intros p. now rewrite !destination_by_circle.
  Qed.

  (** Every round keeps the phase and everyone's destination, or moves along the table. *)
  Theorem round_allowed : ~ bivalent C -> round_is_allowed.
  Proof.
    intros Hvalid.
    assert (Hidle : C' = C -> round_is_allowed) by (unfold round_is_allowed, same_plan; intros ->; now left).
    destruct (is_gathered C) eqn:Hgathered.
    { apply is_gathered_iff in Hgathered as [g Hg]. now apply Hidle, (gathered_stays g). }
    destruct (tallest C) as [t|] eqn:Htallest.
    - unfold round_is_allowed, phase_of. rewrite Hgathered, Htallest, (tallest_stays t Htallest).
      destruct (is_gathered C'); [right; now left|left; eauto using tallest_same_plan].
    - destruct (moves_somebody _ _ (destination_cases C) _ _ moves) as [|[Harrived _]]; auto using circle_round.
  Qed.

  Lemma next_is_lighter from to : In to (next_phases from) -> weight to < weight from \/ from = Maj.
  Proof. destruct from; cbn; intuition (subst; cbn; auto with arith). Qed.

  Lemma maj_has_tallest : phase_of C = Maj -> exists t, tallest C = Some t.
  Proof.
    unfold phase_of, circle_phase. destruct (is_gathered C); [easy|].
    destruct (tallest C); [eauto|]. now destruct (shape_of _ _), (is_clean _ _).
  Qed.

  Theorem measure_falls : ~ bivalent C -> C' <> C -> lt_config C' C.
  Proof.
    intros Hvalid Hmoved.
    assert (Hfewer : same_plan -> movers C' < movers C).
    { intros Hplan. destruct (moves_somebody _ _ (destination_cases C) _ _ moves) as [|[_ Hfewer]]; [easy|].
      unfold movers. erewrite filter_ext; [exact Hfewer|]. intros p. cbv beta. now rewrite Hplan. }
    unfold lt_config. destruct (round_allowed Hvalid) as [[-> Hplan]|Hnext]; [auto|].
    destruct (next_is_lighter _ _ Hnext) as [|Hmaj]; [now left|right].
    destruct (maj_has_tallest Hmaj) as [t Ht]. rewrite Hmaj in *. destruct Hnext as [<-|[]].
    eauto using tallest_same_plan.
  Qed.
End Round.
