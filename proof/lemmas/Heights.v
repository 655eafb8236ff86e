(** * Heights: the tallest tower, bivalent and gathered configurations *)

From Gatherbot Require Export Towers.
Open Scope nat_scope.

Lemma in_towers C p : In p (towers C) <-> In p C.
Proof. apply nodup_In. Qed.

Lemma towers_nonempty C p : In p C -> towers C <> [].
Proof. intros Hp%in_towers Hempty. now rewrite Hempty in Hp. Qed.

Lemma in_height C p : In p C <-> 0 < height C p.
Proof. apply count_occ_In. Qed.

(** ** The tallest tower *)

Definition Tallest C t := forall p, p <> t -> height C p < height C t.

Lemma Tallest_in C t : Tallest C t -> In t C.
Proof.
  intros Ht. apply in_height. enough (height C (px t + 1, py t)%Z < height C t) by lia.
  apply Ht. intros Hequal%(f_equal fst). cbn in Hequal. lia.
Qed.

Lemma tallest_some C t : tallest C = Some t -> Tallest C t.
Proof.
  intros [Ht%in_height Htest]%find_some p Hother. rewrite forallb_forall in Htest.
  destruct (in_dec point_eq_dec p C) as [Hp|Hp]; [|rewrite in_height in Hp; lia].
  apply Htest, orb_true_iff in Hp as [Hp%same_point_true|Hp%Nat.ltb_lt]; easy.
Qed.

Lemma tallest_none C p : tallest C = None -> In p C -> exists q, q <> p /\ height C p <= height C q.
Proof.
  intros Hnone Hp. apply (find_none _ _ Hnone), forallb_false in Hp as (q & _ & Hq).
  apply orb_false_iff in Hq as [Hother Hheight%Nat.ltb_ge]. exists q. now destruct (same_point_spec q p).
Qed.

Lemma tallest_iff C t : tallest C = Some t <-> Tallest C t.
Proof.
  split; [apply tallest_some|]. intros Ht. destruct (tallest C) as [t'|] eqn:Hfound.
  - destruct (point_eq_dec t' t) as [->|Hother]; [reflexivity|].
    pose proof (Ht t' Hother). pose proof (tallest_some _ _ Hfound t (not_eq_sym Hother)). lia.
  - destruct (tallest_none C t Hfound (Tallest_in _ _ Ht)) as (q & Hother%Ht & Hq). lia.
Qed.

Lemma tallest_in C t : tallest C = Some t -> In t C.
Proof. intros Ht. now apply Tallest_in, tallest_some. Qed.

(** ** Gathered *)

Lemma is_gathered_iff C : is_gathered C = true <-> exists g, gathered_at g C.
Proof.
  unfold is_gathered. rewrite forallb_forall. split.
  - intros Hall. exists (position C 0). intros p Hp. symmetry. now apply same_point_true, Hall.
  - intros [g Hg] p Hp. apply same_point_true. rewrite (Hg p Hp). destruct C; [destruct Hp|]. apply Hg. now left.
Qed.

Lemma gathered_tallest C g : In g C -> gathered_at g C -> tallest C = Some g.
Proof.
  intros Hg%in_height Hall. apply tallest_iff. intros p Hother.
  enough (~ 0 < height C p) by lia. rewrite <- in_height. auto.
Qed.

Lemma gathered_still C g p : gathered_at g C -> In p C -> destination C p = p.
Proof.
  intros Hall Hp. destruct (Hall p Hp). unfold destination, holds_still, target. now rewrite (gathered_tallest C p).
Qed.

Lemma phase_gathered C : phase_of C = Gathered <-> exists g, gathered_at g C.
Proof.
  rewrite <- is_gathered_iff. unfold phase_of, circle_phase. destruct (is_gathered C); [easy|].
  destruct (tallest C); [easy|]. now destruct (shape_of _ _), (is_clean _ _).
Qed.

(** ** Bivalent *)

Lemma two_heights C a b : a <> b ->
  height C a + height C b <= length C /\
  (height C a + height C b = length C <-> forall p, In p C -> p = a \/ p = b).
Proof.
  intros Hdiffer. rewrite <- Forall_forall. unfold height. induction C as [|p C [Hsum IH]]; cbn; [now split|].
  rewrite Forall_cons_iff, <- IH. destruct (point_eq_dec p a), (point_eq_dec p b); try congruence; intuition lia.
Qed.

Lemma bivalent_iff_halves C :
  bivalent C <-> exists a b, a <> b /\ 0 < length C /\ length C <= 2 * height C a /\ length C <= 2 * height C b.
Proof.
  split.
  - intros (a & b & Hdiffer & Ha%in_height & Hequal & Hall%two_heights); [|assumption].
    exists a, b. split; [assumption|lia].
  - intros (a & b & Hdiffer & Hhalves). destruct (two_heights C a b Hdiffer) as [Hsum Hall].
    exists a, b. rewrite in_height, <- Hall. split; [assumption|lia].
Qed.

Lemma bivalent_no_tallest C : bivalent C -> tallest C = None.
Proof.
  intros (a & b & Hdiffer & _ & Hequal & Hall). destruct (tallest C) as [t|] eqn:Ht; [|reflexivity].
  destruct (Hall t (tallest_in _ _ Ht)) as [-> | ->].
  - pose proof (tallest_some _ _ Ht b (not_eq_sym Hdiffer)). lia.
  - pose proof (tallest_some _ _ Ht a Hdiffer). lia.
Qed.

(** With one tower it would be the tallest. With two, one would be, or they would be bivalent. *)
Lemma three_towers C : is_gathered C = false -> tallest C = None -> ~ bivalent C -> Spread (towers C).
Proof.
  intros Hapart Hnone Hvalid. split; [apply NoDup_nodup|]. apply Nat.nlt_ge. intros Hfew. apply Hvalid.
  apply forallb_false in Hapart as (a & Ha & _).
  destruct (tallest_none C a Hnone Ha) as (b & Hdiffer & Hab).
  assert (Hb : In b C) by (rewrite in_height in *; lia).
  assert (Hall : forall p, In p C -> p = a \/ p = b).
  { enough (Hincl : incl (towers C) [a; b]) by (intros p [|[|[]]]%in_towers%Hincl; auto).
    apply NoDup_length_incl; [|cbn; lia|].
    - repeat constructor; cbn; tauto.
    - intros p [<-|[<-|[]]]; now apply in_towers. }
  destruct (tallest_none C b Hnone Hb) as (c & Hother & Hbc).
  destruct (Hall c) as [->|]; [rewrite in_height in *; lia| |contradiction].
  exists a, b. repeat split; auto. lia.
Qed.

Theorem one_must_move C : ~ bivalent C -> (forall p, In p C -> destination C p = p) -> is_gathered C = true.
Proof.
  intros Hvalid Hstill. destruct (tallest C) as [t|] eqn:Htallest.
  - apply is_gathered_iff. exists t. intros p <-%Hstill. unfold destination, holds_still, target.
    now rewrite Htallest.
  - apply not_false_is_true. intros Hapart. apply (some_tower_moves (towers C)); [now apply three_towers|].
    intros p Hp. rewrite <- destination_by_circle by assumption. now apply Hstill, in_towers.
Qed.
