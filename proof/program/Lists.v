(** * Lists, indexed as JavaScript's arrays are *)

From Gatherbot Require Export Basics JavaScript.
Open Scope Z_scope.

Definition item (l : list Z) i := nth (Z.to_nat i) l 0.

Lemma size_cons {A} (x : A) l : size (x :: l) = size l + 1.
Proof. unfold size. cbn [length]. lia. Qed.

Lemma size_map {A B} (f : A -> B) l : size (map f l) = size l.
Proof. unfold size. now rewrite map_length. Qed.

Lemma item_cons x l i : 0 < i -> item (x :: l) i = item l (i - 1).
Proof. intros Hi. unfold item. now replace (Z.to_nat i) with (S (Z.to_nat (i - 1))) by lia. Qed.

Lemma item_at_item l i : 0 <= i < size l -> item_at l i = Some (item l i).
Proof.
  unfold item_at, size. intros Hi. rewrite (proj2 (Z.leb_le _ _)) by lia. apply nth_error_nth'. lia.
Qed.

Lemma in_item l x : In x l <-> exists i, 0 <= i < size l /\ item l i = x.
Proof.
  unfold item, size. split.
  - intros (i & Hi & <-)%(In_nth _ _ 0). exists (Z.of_nat i). rewrite Nat2Z.id. lia.
  - intros (i & Hi & <-). apply nth_In. lia.
Qed.

Lemma item_in l i : 0 <= i < size l -> In (item l i) l.
Proof. intros Hi. apply in_item. eauto. Qed.

Lemma every_item (good : Z -> Prop) l i : Forall good l -> good 0 -> good (item l i).
Proof.
  rewrite Forall_forall. intros Hall Hzero. unfold item. destruct (nth_in_or_default (Z.to_nat i) l 0) as [| ->]; auto.
Qed.

Lemma without_item l i : 0 <= i < size l -> Permutation l (item l i :: without l i).
Proof.
  unfold item, without, size. intros Hi. assert (Hn : (Z.to_nat i < length l)%nat) by lia. clear Hi.
  revert l Hn. induction (Z.to_nat i) as [|n IH]; intros [|x l] Hn; cbn [length] in Hn; try lia; [reflexivity|].
  cbn [nth firstn app]. rewrite perm_swap. apply perm_skip, IH. lia.
Qed.

Lemma no_holes_map l : no_holes (map Some l) = Some l.
Proof. induction l as [|x l IH]; [reflexivity|]. cbn. now rewrite IH. Qed.

(** What [indexOf] gives. *)
Definition FirstAt n from l place :=
  (0 <= place -> from <= place /\ item l place = n) /\
  forall j, 0 <= j < size l -> from <= j -> item l j = n -> 0 <= place <= j.

Lemma search_finds n from l : forall i, 0 <= i -> let place := search n from l i in
  (place = -1 \/ i <= place < i + size l /\ from <= place /\ item l (place - i) = n) /\
  forall j, 0 <= j < size l -> from <= i + j -> item l j = n -> 0 <= place <= i + j.
Proof.
  induction l as [|x l IH]; intros i Hi; cbn [search]; [split; [now left|change (size (@nil Z)) with 0; lia]|].
  rewrite size_cons. assert (0 <= size l) by apply Nat2Z.is_nonneg. destruct (_ && _) eqn:Htest; cbv zeta.
  - apply andb_true_iff in Htest as [?%Z.leb_le ?%Z.eqb_eq]. rewrite Z.sub_diag. change (item (x :: l) 0) with x.
    split; intros; lia.
  - destruct (IH (i + 1)) as [Hplace Hfirst]; [lia|]. split.
    + destruct Hplace as [|(? & ? & Hitem)]; [auto|right]. rewrite item_cons, <- Z.sub_add_distr by lia. lia.
    + intros j Hj Hfrom. destruct (Z.eq_dec j 0) as [->|].
      * change (item (x :: l) 0) with x. apply andb_false_iff in Htest as [?%Z.leb_gt|?%Z.eqb_neq]; lia.
      * rewrite item_cons by lia. specialize (Hfirst (j - 1)). lia.
Qed.

Lemma index_of_finds n from l : Z.abs n < 2 ^ 31 -> 0 <= from <= size l ->
  exists place, index_of n from l = Some place /\ -1 <= place < size l /\ FirstAt n from l place.
Proof.
  intros Hn Hfrom. exists (search n from l 0). split.
  - unfold index_of. now rewrite (proj2 (Z.ltb_lt _ _)), !(proj2 (Z.leb_le _ _)).
  - destruct (search_finds n from l 0) as [Hplace Hfirst]; [easy|]. rewrite Z.sub_0_r in Hplace.
    split; [lia|]. split; [lia|exact Hfirst].
Qed.

Lemma first_at_in n l place : -1 <= place < size l -> FirstAt n 0 l place -> 0 <= place <-> In n l.
Proof.
  intros Hplace [Hfound Hfirst]. rewrite in_item. split; [exists place; lia|]. intros (j & Hj & Hitem).
  specialize (Hfirst j). lia.
Qed.

(** The first place of the greatest item, with [sign = 1], or of the least, with [sign = -1]. *)
Definition FirstBest sign l i :=
  forall j, 0 <= j < size l -> sign * item l j <= sign * item l i /\ (item l j = item l i -> i <= j).

Lemma extreme_finds sign better l :
  (forall a b, (better a b = a \/ better a b = b) /\ sign * a <= sign * better a b /\ sign * b <= sign * better a b) ->
  1 <= size l <= 64 -> exists n, extreme better l = Some n /\ In n l /\ forall m, In m l -> sign * m <= sign * n.
Proof.
  intros Hbetter Hsize. destruct l as [|x l]; [now destruct Hsize as [[] _]|]. exists (fold_right better x l). split.
  - cbn [extreme]. now rewrite (proj2 (Z.leb_le _ _)).
  - clear Hsize. induction l as [|y l [Hin Hbest]]; cbn [fold_right]; [split; [listed|now intros m [<-|[]]]|].
    destruct (Hbetter y (fold_right better x l)) as (Heither & Hy & Hrest). split.
    + destruct Heither as [-> | ->]; cbn [In] in *; tauto.
    + intros m Hm. specialize (Hbest m). cbn [In] in *. intuition (subst; lia).
Qed.

Lemma first_best sign n l place : In n l -> (forall m, In m l -> sign * m <= sign * n) ->
  -1 <= place < size l -> FirstAt n 0 l place -> 0 <= place < size l /\ FirstBest sign l place.
Proof.
  intros Hin Hbest Hplace Hfirst. apply (first_at_in _ _ _ Hplace Hfirst) in Hin. split; [lia|].
  destruct Hfirst as [[_ <-] Hfirst]; [assumption|]. intros j Hj. split; [now apply Hbest, item_in|].
  specialize (Hfirst j). lia.
Qed.

Definition Tied l i := exists j, i < j < size l /\ item l j = item l i.
