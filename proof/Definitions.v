(** * Definitions

    gatherR2 under the grid rule, and the model that it runs in. With Theorems.v, this is all that a reader who
    trusts Coq needs of the rule. The words are those of docs/reference/algorithm.md, and of Courtieu, Rieg, Tixeuil
    and Urbain, "Certified Universal Gathering in R² for Oblivious Mobile Robots" (2016). *)

From Coq Require Import ZArith List Bool Permutation.
Import ListNotations.
Open Scope Z_scope.

(** ** 1. Points, configurations and towers *)

(** A cell of the table, or a point of a robot's view. Coordinates are whole and unbounded. *)
Definition point := (Z * Z)%type.
Notation px := (@fst Z Z).
Notation py := (@snd Z Z).
Definition origin : point := (0, 0).

Definition point_eq_dec (p q : point) : {p = q} + {p <> q}.
Proof. decide equality; apply Z.eq_dec. Defined.
Definition same_point p q := if point_eq_dec p q then true else false.

Definition sq x := x * x.
Definition dist2 (p q : point) := sq (px p - px q) + sq (py p - py q).

(** A configuration lists where each robot is. Robots are numbered from 0. *)
Definition configuration := list point.
Definition position (C : configuration) (robot : nat) := nth robot C origin.

(** A tower is a point with robots on it, and its height is their number. *)
Definition towers (C : configuration) := nodup point_eq_dec C.
Definition height (C : configuration) p := count_occ point_eq_dec C p.

(** The tower that is strictly taller than every other, if there is one. *)
Definition tallest C :=
  find (fun t => forallb (fun p => same_point p t || (height C p <? height C t)%nat) C) C.

(** Two towers of equal height, and nothing else. *)
Definition bivalent C :=
  exists a b, a <> b /\ In a C /\ height C a = height C b /\ forall p, In p C -> p = a \/ p = b.

Definition gathered_at (g : point) (C : configuration) := forall p, In p C -> p = g.

(** No two robots have a squared distance above [M]. *)
Definition within M (C : configuration) := forall p q, In p C -> In q C -> dist2 p q <= M.

(** ** 2. The smallest enclosing circle (SEC) *)

(** The circle [den (x² + y²) - 2 nx x - 2 ny y + const = 0]. Its centre is [(nx/den, ny/den)]. *)
Record circle := Circle { den : Z; nx : Z; ny : Z; const : Z }.

(** With [den > 0]: negative inside the circle, zero on it, positive outside. *)
Definition power f (p : point) :=
  den f * (sq (px p) + sq (py p)) - 2 * nx f * px p - 2 * ny f * py p + const f.
Definition on_circle f p := power f p =? 0.

(** The squared radius, and the squared distance of [p] from the centre. Both are multiplied by [den²]. *)
Definition radius2 f := sq (nx f) + sq (ny f) - const f * den f.
Definition from_centre2 f (p : point) := sq (den f * px p - nx f) + sq (den f * py p - ny f).

(** The rest of this section only computes [sec]. The theorem [sec_is_smallest] says what it finds. *)

Definition dot_circle (a : point) := Circle 1 (px a) (py a) (sq (px a) + sq (py a)).
Definition diameter_circle (a b : point) :=
  Circle 2 (px a + px b) (py a + py b) (2 * (px a * px b + py a * py b)).

(** By Cramer's rule, the centre of a triangle is at [a + (det_x, det_y) / det]. *)
Definition det (a b c : point) := 2 * ((px b - px a) * (py c - py a) - (py b - py a) * (px c - px a)).
Definition det_x (a b c : point) := (py c - py a) * dist2 a b - (py b - py a) * dist2 a c.
Definition det_y (a b c : point) := (px b - px a) * dist2 a c - (px c - px a) * dist2 a b.
Definition circumcircle (a b c : point) :=
  let sign := Z.sgn (det a b c) in
  let d := sign * det a b c in
  let x := px a * d + sign * det_x a b c in
  let y := py a * d + sign * det_y a b c in
  Circle d x y (2 * x * px a + 2 * y * py a - d * (sq (px a) + sq (py a))).

Definition circle_through (forced : list point) :=
  match forced with
  | [] => Circle 0 0 0 1 (* Every point is outside this one. *)
  | [a] => dot_circle a
  | [a; b] => diameter_circle a b
  | a :: b :: c :: _ => circumcircle a b c
  end.

(** Welzl's recursion: the smallest circle around [points] that passes through all of [forced]. *)
Fixpoint welzl (points forced : list point) :=
  match points with
  | [] => circle_through forced
  | q :: rest => let f := welzl rest forced in if power f q <=? 0 then f else welzl rest (q :: forced)
  end.

Definition sec (T : list point) := welzl T [].

(** ** 3. The grid rule

    [T] lists the towers, each once. [cell2] is the squared size of a cell: 1 on the table. The two tests that
    use it are all that differs from the paper, and with [cell2 = 0] nothing does. *)

(** The first difference. The grid has no equilateral triangle, so a large one that is close counts. *)
Definition is_equilateral cell2 (a b c : point) :=
  let lo := Z.min (dist2 b c) (Z.min (dist2 a c) (dist2 a b)) in
  let hi := Z.max (dist2 b c) (Z.max (dist2 a c) (dist2 a b)) in
  (768 * cell2 <=? lo) && (sq (hi - lo) <=? 48 * cell2 * lo).

(** The second. A centre is seldom a cell, so a squared distance of up to 3/4 of a cell counts as there. *)
Definition at_centre cell2 f p := 4 * from_centre2 f p <=? 3 * cell2 * sq (den f).

(** The five cases. Two of them name a vertex, which is their target. *)
Inductive shape := Diameter | Equilateral | Isosceles (apex : point) | Scalene (corner : point) | General.

Definition vertex_of shape := match shape with Isosceles v | Scalene v => Some v | _ => None end.

(** The vertex between the equal sides, or else the one opposite the longest side. *)
Definition uneven_triangle (a b c : point) :=
  let bc := dist2 b c in let ac := dist2 a c in let ab := dist2 a b in
  if ac =? ab then Isosceles a else if bc =? ab then Isosceles b else if bc =? ac then Isosceles c
  else if (ac <? bc) && (ab <? bc) then Scalene a else if ab <? ac then Scalene b else Scalene c.

Definition shape_of_rim cell2 (rim : list point) :=
  match rim with
  | [] | [_] | [_; _] => Diameter
  | [a; b; c] => if is_equilateral cell2 a b c then Equilateral else uneven_triangle a b c
  | _ => General
  end.

(** The rim is the towers on the SEC. *)
Definition rim T := filter (on_circle (sec T)) T.
Definition shape_of cell2 T := shape_of_rim cell2 (rim T).

Definition only (l : list point) := match l with [p] => Some p | _ => None end.

(** The tower that is the target: the vertex, or else the only tower at the centre. With [None] the target is
    the exact centre, and no tower counts as being there. *)
Definition target_tower cell2 T :=
  match vertex_of (shape_of cell2 T) with
  | Some v => Some v
  | None => only (filter (at_centre cell2 (sec T)) T)
  end.

(** On the SEC or at the target. Towers are clean if all are so, and dirty otherwise. *)
Definition is_settled cell2 T : point -> bool :=
  let f := sec T in
  let target := target_tower cell2 T in
  fun p => on_circle f p || match target with Some t => same_point p t | None => false end.
Definition is_clean cell2 T := forallb (is_settled cell2 T) T.

(** An answer is the exact point [(x/d, y/d)]. It need not be in lowest terms. *)
Inductive answer := Answer (x y d : Z).
Definition go_to (p : point) := Answer (px p) (py p) 1.

(** THE ROBOGRAM. [view] has one point for each robot, and the robot that looks is at the origin. *)
Definition gatherR2 cell2 (view : list point) : answer :=
  match tallest view with
  | Some t => go_to t
  | None =>
    let T := towers view in
    if negb (is_clean cell2 T) && is_settled cell2 T origin then go_to origin
    else match target_tower cell2 T with
         | Some t => go_to t
         | None => let f := sec T in Answer (nx f) (ny f) (den f)
         end
  end.

(** ** 4. Frames, rounds and demons *)

(** A frame takes [p] to [(a + bi) (p - self)] in complex numbers, after conjugation if it is mirrored. *)
Record frame := Frame { frame_a : Z; frame_b : Z; mirrored : bool }.
Definition cell2_of g := sq (frame_a g) + sq (frame_b g).
Definition flip g y := if mirrored g then - y else y.
Definition turn g x y : point :=
  (frame_a g * x - frame_b g * flip g y, frame_b g * x + frame_a g * flip g y).
Definition see g (self p : point) := turn g (px p - px self) (py p - py self).

(** What the robot on [self] is shown: everyone, through a frame that is not zero, in any order. *)
Definition is_view g self (C : configuration) view :=
  0 < cell2_of g /\ Permutation view (map (see g self) C).

(** The whole number nearest to [n/d], with halves going up. *)
Definition nearest n d := (2 * n + d) / (2 * d).

(** The host maps an answer back to the table exactly, and rounds once. [turn_back] undoes [turn], but for a
    factor [cell2]. *)
Definition turn_back g x y : point :=
  (frame_a g * x + frame_b g * y, flip g (frame_a g * y - frame_b g * x)).
Definition cell_of g (self : point) answer : point :=
  let '(Answer x y d) := answer in
  (px self + nearest (px (turn_back g x y)) (cell2_of g * d),
   py self + nearest (py (turn_back g x y)) (cell2_of g * d)).

(** The robot on [p] looks at [C], computes, and moves to [p']. *)
Definition looks_and_moves C p p' :=
  exists g view, is_view g p C view /\ p' = cell_of g p (gatherR2 (cell2_of g) view).

(** An SSYNC round from [C] to [C']. The activated robots all look at [C], each in any frame, and all arrive. *)
Definition round (activated : nat -> bool) (C C' : configuration) :=
  length C' = length C /\
  forall i, (i < length C)%nat ->
    if activated i then looks_and_moves C (position C i) (position C' i) else position C' i = position C i.

(** [d t i] says whether the demon [d] activates robot [i] in round [t]. It may activate nobody. *)
Definition demon := nat -> nat -> bool.

(** [e t] is the configuration after [t] rounds. Frames and orders are chosen anew at each activation. *)
Definition execution (d : demon) (e : nat -> configuration) := forall t, round (d t) (e t) (e (S t)).

(** Each of [n] robots is always activated again; or is activated in any [k] rounds in a row. *)
Definition fair n (d : demon) := forall i t, (i < n -> exists u, t <= u /\ d u i = true)%nat.
Definition fair_within k n (d : demon) :=
  forall i t, (i < n -> exists u, t <= u < t + k /\ d u i = true)%nat.

(** From round [t] on, everyone is on one and the same cell. *)
Definition gathered_from t (e : nat -> configuration) :=
  exists g, forall u, (t <= u)%nat -> gathered_at g (e u).

Definition fsync : demon := fun _ _ => true.
Definition round_robin n : demon := fun t i => (t mod n =? i)%nat.

(** ** 5. The same rule, seen from above the table *)

Definition centre_cell f : point := (nearest (nx f) (den f), nearest (ny f) (den f)).
Definition circle_target T := match target_tower 1 T with Some t => t | None => centre_cell (sec T) end.
Definition target C := match tallest C with Some t => t | None => circle_target (towers C) end.

(** Who holds still: the settled towers, while there is no tallest and the towers are dirty. *)
Definition holds_still C : point -> bool :=
  match tallest C with
  | Some _ => fun _ => false
  | None => if is_clean 1 (towers C) then fun _ => false else is_settled 1 (towers C)
  end.

(** Where a robot on [p] ends up if it is activated. *)
Definition destination C : point -> point :=
  let still := holds_still C in
  let t := target C in
  fun p => if still p then p else t.

Definition table_round (activated : nat -> bool) C : configuration :=
  map (fun i => if activated i then destination C (position C i) else position C i) (seq 0 (length C)).

(** ** 6. Phases and the measure *)

Inductive phase := Gathered | Maj | Dc | Dd | Ec | Ed | Ic | Id | Sc | Sd | Gc | Gd.

Definition circle_phase T :=
  let clean := is_clean 1 T in
  match shape_of 1 T with
  | Diameter => if clean then Dc else Dd
  | Equilateral => if clean then Ec else Ed
  | Isosceles _ => if clean then Ic else Id
  | Scalene _ => if clean then Sc else Sd
  | General => if clean then Gc else Gd
  end.

Definition is_gathered C := forallb (same_point (position C 0)) C.

Definition phase_of C :=
  if is_gathered C then Gathered
  else match tallest C with Some _ => Maj | None => circle_phase (towers C) end.

(** Where each phase can lead, besides itself. This is NEXT_PHASES in host/model/phases.ts. *)
Definition next_phases phase :=
  match phase with
  | Gathered => []
  | Maj => [Gathered]
  | Dc | Ic | Sc => [Maj; Gathered]
  | Ec => [Maj; Dd; Gathered]
  | Gc => [Maj; Dc; Dd; Ec; Ed; Ic; Id; Sc; Sd; Gathered]
  | Dd => [Maj; Dc]
  | Ed => [Maj; Ec]
  | Id => [Maj; Ic]
  | Sd => [Maj; Sc]
  | Gd => [Maj; Gc]
  end.

Definition weight phase : nat :=
  match phase with
  | Gathered | Maj => 0 | Dc => 1 | Dd => 2 | Ec | Ic | Sc => 3 | Ed | Id | Sd => 4 | Gc => 5 | Gd => 6
  end.

(** The measure is the phase's weight, then the number of robots that would move. *)
Definition movers C := let go := destination C in length (filter (fun p => negb (same_point (go p) p)) C).
Definition lt_config C' C :=
  (weight (phase_of C') < weight (phase_of C) \/
   weight (phase_of C') = weight (phase_of C) /\ movers C' < movers C)%nat.

(** ** 7. The paper's own forms

    The paper treats demons and executions as streams. These are used only to show that [bivalent], [fair] and
    [gathered_from] say the same. *)

Definition forbidden (C : configuration) :=
  let n := length C in
  (Nat.Even n /\ n >= 2 /\ exists a b, a <> b /\ height C a = n / 2 /\ height C b = n / 2)%nat.

Definition rest {A} (stream : nat -> A) := fun t => stream (S t).

Inductive LocallyFairForOne (i : nat) (d : demon) : Prop :=
| ActivatedNow : d 0%nat i = true -> LocallyFairForOne i d
| ActivatedLater : d 0%nat i = false -> LocallyFairForOne i (rest d) -> LocallyFairForOne i d.
CoInductive Fair n (d : demon) : Prop :=
| AlwaysFair : (forall i, (i < n)%nat -> LocallyFairForOne i d) -> Fair n (rest d) -> Fair n d.

CoInductive Gather g (e : nat -> configuration) : Prop :=
| StaysGathered : gathered_at g (e 0%nat) -> Gather g (rest e) -> Gather g e.
Inductive WillGather g (e : nat -> configuration) : Prop :=
| GathersNow : Gather g e -> WillGather g e
| GathersLater : WillGather g (rest e) -> WillGather g e.
