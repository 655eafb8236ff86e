(** * Views stay in range, and answers fit the wire *)

From Gatherbot Require Export Frames.
Open Scope Z_scope.

(** [|p - c|² <= R²], and [R² + |p - c|² <= M]. *)
Lemma centre_is_close M T p :
  within M T -> In p T -> 2 * from_centre2 (sec T) p <= M * sq (den (sec T)).
Proof.
  intros Hwithin Hp. assert (Hsec : IsSec T (sec T)) by (apply sec_correct; now intros ->).
  pose proof (inside_radius _ p (sec_den _ _ Hsec) (sec_encloses _ _ Hsec p Hp)).
  pose proof (sec_near_point T _ p M Hsec (fun q Hq _ => Hwithin p q Hp Hq)). lia.
Qed.

(** [|t - p|² <= 3/2 |p - c|² + 3 |t - c|² <= 3/4 M + 9/4]. *)
Lemma central_cell_is_close M f t p : 9 <= M -> 0 < den f ->
  at_centre 1 f t = true -> 2 * from_centre2 f p <= M * sq (den f) -> dist2 t p <= M.
Proof.
  intros HM Hden%sq_positive Ht%at_centre_true Hp.
  pose (x := den f * px p - nx f + 2 * (den f * px t - nx f)).
  pose (y := den f * py p - ny f + 2 * (den f * py t - ny f)).
  assert (2 * (dist2 t p * sq (den f)) + (sq x + sq y) = 3 * from_centre2 f p + 6 * from_centre2 f t)
    by (unfold x, y; identity).
  pose proof (squares_nonneg x y). apply (Z.mul_le_mono_pos_r _ _ _ Hden) in HM.
  apply (Z.mul_le_mono_pos_r _ _ _ Hden). lia.
Qed.

Lemma within_towers M C : within M C -> within M (towers C).
Proof. intros Hwithin p q. rewrite !in_towers. apply Hwithin. Qed.

Lemma target_is_close M C p : 9 <= M -> within M C -> In p C -> dist2 (target C) p <= M.
Proof.
  intros HM Hwithin Hp. unfold target, circle_target.
  destruct (tallest C) as [t|] eqn:Htallest; [auto using tallest_in|].
  destruct (target_tower 1 (towers C)) as [t|] eqn:Htower.
  - apply Hwithin; [|assumption]. now apply in_towers, (target_tower_in 1).
  - pose proof (sec_den _ _ (sec_correct _ (towers_nonempty C p Hp))) as Hden.
    apply (central_cell_is_close M (sec (towers C))); auto using centre_cell_at_centre.
    apply centre_is_close; [now apply within_towers|now apply in_towers].
Qed.

Lemma round_stays_within M activated C C' : 9 <= M -> round activated C C' -> within M C -> within M C'.
Proof.
  intros HM Hmoves%round_moves Hwithin p q Hp Hq.
  apply (moves_came_from _ _ (destination_cases C) C) in Hp as [Hp| ->], Hq as [Hq| ->]; try assumption.
  - auto.
  - rewrite dist2_sym. now apply target_is_close.
  - now apply target_is_close.
  - rewrite dist2_refl. lia.
Qed.

Lemma view_within M g self C view : is_view g self C view -> within M C -> within (cell2_of g * M) view.
Proof.
  intros [Hframe Hview] Hwithin p' q'. rewrite Hview, !in_map_iff. intros (p & <- & Hp) (q & <- & Hq).
  rewrite seen_dist2. apply Z.mul_le_mono_pos_l; auto.
Qed.

Theorem execution_in_range M d e t g self view : 9 <= M -> execution d e -> within M (e 0%nat) ->
  is_view g self (e t) view -> within (cell2_of g * M) view.
Proof.
  intros HM Hruns Hstart Hview. apply (view_within _ _ _ _ _ Hview). clear Hview.
  induction t as [|t IH]; [assumption|]. now apply (round_stays_within M (d t) (e t)).
Qed.

(** ** The size of an answer *)

(** [det] is four times a triangle's area. *)
Lemma det_bound M a b c : dist2 b c <= M -> dist2 a c <= M -> Z.abs (det a b c) <= 2 * M.
Proof.
  intros Hbc Hac. pose proof (dist2_nonneg b c). pose proof (dist2_nonneg a c).
  assert (dist2 b c * dist2 a c <= M * M) by now apply Z.mul_le_mono_nonneg.
  apply Z.square_le_simpl_nonneg; [lia|]. rewrite Z.abs_square. fold (sq (det a b c)). rewrite heron.
  pose proof (sq_nonneg (dist2 b c + dist2 a c - dist2 a b)). lia.
Qed.

Lemma welzl_den_bound M T points : 1 <= M -> within M T ->
  forall forced, incl points T -> incl forced T -> den (welzl points forced) <= 2 * M.
Proof.
  intros HM Hwithin. induction points as [|q points IH]; intros forced Hpoints Hforced; cbn [welzl].
  - destruct forced as [|a [|b [|c forced]]]; cbn [circle_through dot_circle diameter_circle circumcircle den]; try lia.
    enough (Z.abs (det a b c) <= 2 * M) by lia. apply det_bound; apply Hwithin; apply Hforced; listed.
  - apply incl_cons_inv in Hpoints as [Hq Hpoints]. destruct (_ <=? 0); auto using incl_cons.
Qed.

Lemma coordinates_bound x y B : 0 <= B -> sq x + sq y <= sq B -> Z.abs x <= B /\ Z.abs y <= B.
Proof.
  intros HB Hsum. pose proof (sq_nonneg x). pose proof (sq_nonneg y). unfold sq in *.
  split; apply Z.square_le_simpl_nonneg; rewrite ?Z.abs_square; lia.
Qed.

Definition fits_wire answer :=
  let '(Answer x y d) := answer in Z.abs x < 2 ^ 46 /\ Z.abs y < 2 ^ 46 /\ 0 < d < 2 ^ 31.

Theorem answer_fits cell2 view : within (sq 32767) view -> In origin view -> fits_wire (gatherR2 cell2 view).
Proof.
  intros Hwithin Horigin.
  assert (Htower : forall p, In p view -> fits_wire (go_to p)).
  { intros p Hp. destruct (coordinates_bound (px p - 0) (py p - 0) 32767); [easy|now apply (Hwithin p origin)|].
    unfold go_to, fits_wire. lia. }
  unfold gatherR2. destruct (tallest view) eqn:Htallest; [auto using tallest_in|].
  destruct (_ && _); [auto|].
  destruct (target_tower _ _) eqn:Htarget; [now apply Htower, in_towers, (target_tower_in cell2)|].
  apply within_towers in Hwithin. set (f := sec (towers view)).
  assert (Hden : 0 < den f) by apply (sec_correct _ (towers_nonempty _ _ Horigin)).
  assert (Hsmall : den f <= 2 * sq 32767) by now apply (welzl_den_bound _ (towers view)).
  pose proof (centre_is_close _ _ origin Hwithin (proj2 (in_towers _ _) Horigin)) as Hclose. fold f in Hclose.
  replace (from_centre2 f origin) with (sq (nx f) + sq (ny f)) in Hclose by (unfold origin; identity).
  pose proof (squares_nonneg (nx f) (ny f)).
  destruct (coordinates_bound (nx f) (ny f) (32767 * den f)); unfold fits_wire, sq in *; lia.
Qed.
