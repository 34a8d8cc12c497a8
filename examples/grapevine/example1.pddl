; What example1.plan achieves: b is misled, while c still follows the secret.
(define (problem example1)
  (:domain grapevine)
  (:agents a b c - agent)
  (:objects sa sb sc - secret)
  (:init
    (assign (room a) 1) (assign (room b) 1) (assign (room c) 1)
    (assign (owns a sa) 1) (assign (owns a sb) 0) (assign (owns a sc) 0)
    (assign (owns b sa) 0) (assign (owns b sb) 1) (assign (owns b sc) 0)
    (assign (owns c sa) 0) (assign (owns c sb) 0) (assign (owns c sc) 1)
    (assign (said sa) 0) (assign (said sb) 0) (assign (said sc) 0)
    (assign (said_in sa) 0) (assign (said_in sb) 0) (assign (said_in sc) 0)
    (assign (talking) 0))
  (:ranges
    (room integer [1,2]) (said_in integer [0,2]) (owns integer [0,1]) (talking integer [0,1])
    (truth real [-100000,100000] :decimals 2)
    (fib real [-100000,100000] :decimals 2)
    (said real [-100000,100000] :decimals 2))
  (:rules
    (1st_poly (truth ?s) [1,3] [,])
    (1st_poly (fib ?a) [1,1] [,])
    (static (said ?s) [] [,] :predict 1st_poly))
  (:goal (and
    (believes b (= (said sa) 7.33))
    (believes c (= (said sa) 10))
    (believes b (believes c (= (said sa) 10))))))
