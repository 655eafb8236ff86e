(** * The view that the core is given

    [T] lists the towers in the order of the arrays, and [P i] is tower [i]. *)

From Gatherbot Require Export Execution Chords.
From Gatherbot Require Distances.
Open Scope Z_scope.

Class Setting := {
  turns : nat;
  enough : Enough turns;
  T : list point;
  cell2 : Z;
  at_most_64 : size T <= 64;
  distinct : NoDup T;
  has_robot : In origin T;
  in_range : within (sq 32767) T;
  cell2_range : 0 < cell2 <= 65535;
  on_grid : exists g self, cell2 = cell2_of g /\ forall p, In p T -> exists q, p = see g self q }.

Notation valid i := (0 <= i < size T).

Section View.
  Context {setting : Setting}.

  Definition xs := map px T.
  Definition ys := map py T.
  Definition P i := nth (Z.to_nat i) T origin.

  Lemma tower_count : 1 <= size T <= 64.
  Proof. split; [|apply at_most_64]. pose proof has_robot. unfold size. destruct T; [easy|cbn [List.length]; lia]. Qed.

  Lemma sizes : size xs = size T /\ size ys = size T /\ 1 <= size T <= 64.
  Proof. unfold xs, ys. rewrite !size_map. auto using tower_count. Qed.

  Lemma P_in i : In (P i) T.
  Proof. unfold P. destruct (nth_in_or_default (Z.to_nat i) T origin) as [| ->]; auto using has_robot. Qed.

  Lemma in_P p : In p T -> exists i, valid i /\ P i = p.
  Proof. intros (i & Hi & <-)%(In_nth _ _ origin). exists (Z.of_nat i). unfold P, size. rewrite Nat2Z.id.
  split; [lia|easy]. Qed.

  Lemma P_injective i j : valid i -> valid j -> P i = P j -> i = j.
  Proof. unfold size. intros Hi Hj Hsame%(proj1 (NoDup_nth T origin) distinct); lia. Qed.

  Lemma item_map (f : point -> Z) i : valid i -> item (map f T) i = f (P i).
  Proof. unfold item, size. intros Hi. rewrite (nth_indep _ 0 (f origin)) by (rewrite map_length; lia). apply map_nth.
  Qed.

  Lemma x_at i : valid i -> item_at xs i = Some (px (P i)).
  Proof. intros Hi. unfold xs. now rewrite item_at_item, item_map by now rewrite ?size_map. Qed.

  Lemma y_at i : valid i -> item_at ys i = Some (py (P i)).
  Proof. intros Hi. unfold ys. now rewrite item_at_item, item_map by now rewrite ?size_map. Qed.

  Lemma tower_fits p : In p T -> Fits 15 (px p) /\ Fits 15 (py p).
  Proof.
    intros Hp. destruct (coordinates_bound (px p - 0) (py p - 0) 32767); [easy|apply (in_range p origin Hp has_robot)|].
    unfold Fits. lia.
  Qed.

  Lemma x_fits i : Fits 15 (px (P i)).
  Proof. apply tower_fits, P_in. Qed.
  Lemma y_fits i : Fits 15 (py (P i)).
  Proof. apply tower_fits, P_in. Qed.
  Lemma cell2_fits : Fits 16 cell2.
  Proof. pose proof cell2_range. split; lia. Qed.

  (** A list of towers, by their indices. *)
  Definition Indices l := forall i, In i l -> valid i.

  Lemma indices_item l i : Indices l -> valid (item l i).
  Proof. intros Hl. apply (every_item (fun i => valid i)); [now apply Forall_forall|]. pose proof tower_count. lia. Qed.

  (** A target, as the core writes it. *)
  Definition Means target (tower : option point) :=
    match tower with None => target = -1 | Some p => valid target /\ P target = p end.

  Lemma means_range target tower : Means target tower -> -1 <= target < size T.
  Proof. pose proof tower_count. destruct tower; cbn; lia. Qed.

  (** The cotangent of a circle on a chord. *)
  Definition Cotangent dot cross := Z.abs dot < 2 ^ 30 /\ Z.abs cross < 2 ^ 30 /\ cross <> 0.

  Lemma cotangent_fits dot cross : Cotangent dot cross -> Fits 30 dot /\ Fits 30 cross /\ cross <> 0.
  Proof. unfold Cotangent, Fits. lia. Qed.

  Lemma angle_fits p a x : In p T -> In a T -> In x T -> Z.abs (dot_at p a x) < 2 ^ 30 /\
    Z.abs (cross_at p a x) < 2 ^ 30.
  Proof.
    intros Hp Ha Hx.
    replace (dot_at p a x) with ((px p - px x) * (px a - px x) + (py p - py x) * (py a - py x)) by chord_identity.
    replace (cross_at p a x) with ((px p - px x) * (py a - py x) - (py p - py x) * (px a - px x)) by chord_identity.
    apply Distances.dot_and_cross_fit; now apply in_range.
  Qed.
End View.

Ltac known_size ::=
  lazymatch goal with
  | |- Fits _ (px (P ?i)) => exact (x_fits i)
  | |- Fits _ (py (P ?i)) => exact (y_fits i)
  | |- Fits _ cell2 => exact cell2_fits
  end.

Ltac known_item ::=
  lazymatch goal with
  | |- item_at xs _ = _ => simple apply x_at; linear
  | |- item_at ys _ = _ => simple apply y_at; linear
  end.
